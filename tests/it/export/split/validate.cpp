#include "testlib.h"

int main(int count, char** arguments) {
    registerValidation(count, arguments);
    inf.readInt(2, 1000, "n");
    inf.readEoln();
    inf.readEof();
}
