#include "testlib.h"

int main(int argc, char **argv) {
    registerValidation(argc, argv);
    int count = inf.readInt(1, 1000, "count");
    inf.readEoln();
    inf.readInts(count, 0, 1000000, "value");
    inf.readEoln();
    inf.readEof();
}
