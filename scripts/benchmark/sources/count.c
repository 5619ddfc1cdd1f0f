// Copies a number, after about a tenth of a second of work.
#include <stdio.h>

int main(void) {
    int number;
    if (scanf("%d", &number) != 1) return 1;
    volatile unsigned mixed = number;
    for (int step = 0; step < 40000000; step++) mixed = mixed * 31 + step;
    printf("%d\n", number);
    return 0;
}
