#include "testlib.h"

int main(int argc, char **argv) {
    registerTestlibCmd(argc, argv);
    long long wanted = ans.readLong(), got = ouf.readLong();
    if (got != wanted) quitf(_wa, "the sum is %lld, not %lld", wanted, got);
    quitf(_ok, "the sum is %lld", got);
}
