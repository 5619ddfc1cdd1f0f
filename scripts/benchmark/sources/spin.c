// Never ends.
int main(void) {
    for (volatile unsigned step = 0;; step++) {}
}
