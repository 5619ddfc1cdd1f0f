#include "testlib.h"

int main(int count, char** arguments) {
    registerTestlibCmd(count, arguments);
    int sum = inf.readInt(), a = ouf.readInt(1, sum), b = ouf.readInt(1, sum);
    if (a + b != sum) quitf(_wa, "%d and %d do not add up to %d", a, b, sum);
    quitf(_ok, "they add up");
}
