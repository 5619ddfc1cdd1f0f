// The least that a grader can do: start the solution, read its pipe, compare bytes.
// Each job is a thread that keeps to one CPU, and starts solutions with vfork.
// Usage: floor SOLUTION FOLDER CASES JOBS, where FOLDER holds 0.in, 0.out, 1.in and so on.
#define _GNU_SOURCE
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CHUNK = 1 << 16, MOST_JOBS = 64 };

static char *solution, *folder;
static int cases;
static cpu_set_t allowed;
static atomic_int taken, failed;

static int open_file(int number, const char *suffix) {
    char path[4096];
    snprintf(path, sizeof path, "%s/%d.%s", folder, number, suffix);
    return open(path, O_RDONLY | O_CLOEXEC);
}

static int passes(int number) {
    int input = open_file(number, "in"), expected = open_file(number, "out"), ends[2];
    if (input < 0 || expected < 0 || pipe2(ends, O_CLOEXEC)) return 0;
    char *args[] = {solution, NULL};
    pid_t pid = vfork();
    if (pid == 0) {
        if (dup2(input, 0) == 0 && dup2(ends[1], 1) == 1) execve(solution, args, args + 1);
        _exit(127);
    }
    close(input);
    close(ends[1]);

    char got[CHUNK], wanted[CHUNK];
    int same = 1, status = 1;
    for (ssize_t count; (count = read(ends[0], got, CHUNK)) > 0;)
        same &= read(expected, wanted, count) == count && !memcmp(got, wanted, count);
    same &= read(expected, wanted, 1) == 0;
    close(ends[0]);
    close(expected);
    waitpid(pid, &status, 0);
    return same && status == 0;
}

// Keeps this thread, and so the solutions that it starts, to the job's own CPU.
static void pin(int job) {
    int skipped = job % CPU_COUNT(&allowed), cpu = 0;
    while (!CPU_ISSET(cpu, &allowed) || skipped-- > 0) cpu++;
    cpu_set_t own;
    CPU_ZERO(&own);
    CPU_SET(cpu, &own);
    sched_setaffinity(0, sizeof own, &own);
}

static void *run_job(void *job) {
    pin((intptr_t)job);
    for (int number; (number = taken++) < cases;) failed |= !passes(number);
    return NULL;
}

int main(int argc, char **argv) {
    if (argc != 5 || sched_getaffinity(0, sizeof allowed, &allowed)) return 2;
    solution = argv[1];
    folder = argv[2];
    cases = atoi(argv[3]);
    intptr_t jobs = atoi(argv[4]);
    if (jobs < 1 || jobs > MOST_JOBS) return 2;
    pthread_t threads[MOST_JOBS];
    for (intptr_t job = 0; job < jobs; job++)
        if (pthread_create(&threads[job], NULL, run_job, (void *)job)) return 2;
    for (intptr_t job = 0; job < jobs; job++) pthread_join(threads[job], NULL);
    return failed;
}
