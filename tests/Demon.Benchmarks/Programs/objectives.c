/* The programs of ProgramBenchmark. Each answers lines of any number of values and a seed.
     objectives waves          a function with many minima, which takes no time
     objectives sleep SECONDS  the same after a sleep, whose median is SECONDS and which is spread by a factor of e^1.2
     objectives ellipsoid      an ellipsoid of condition 1e6
     objectives start COUNT    starts "objectives waves" so often, and prints the seconds that each start took */
#include <math.h>
#include <spawn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>

extern char **environ;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

static int start(char *self, int count) {
    if (!freopen("/dev/null", "r", stdin)) return 1;
    double began = now();
    for (int i = 0; i < count; i++) {
        pid_t child;
        if (posix_spawn(&child, self, NULL, NULL, (char *[]){self, "waves", NULL}, environ)) return 1;
        waitpid(child, NULL, 0);
    }
    printf("%g\n", (now() - began) / count);
    return 0;
}

/* The time follows from the question, and the answer's second number says how long it really was. */
static double sleep_for(const char *question, double median) {
    uint64_t hash = 0;
    for (const char *letter = question; *letter; letter++) hash = (hash ^ *letter ^ hash >> 29) * 0x9E3779B97F4A7C15u;
    srand48(hash >> 20);
    double seconds = median * exp(1.2 * sqrt(-2 * log(1 - drand48())) * cos(2 * M_PI * drand48())), began = now();
    nanosleep(&(struct timespec){(time_t)seconds, (long)(1e9 * fmod(seconds, 1))}, NULL);
    return now() - began;
}

int main(int argc, char **argv) {
    if (argc == 3 && !strcmp(argv[1], "start")) return start(argv[0], atoi(argv[2]));
    char line[4096];
    while (fgets(line, sizeof line, stdin)) {
        double x[100], sum = 0;
        int n = -1;
        for (char *rest = line; *rest != '\n';) x[++n] = strtod(rest, &rest);
        for (int i = 0; i < n; i++) sum += argv[1][0] == 'e' ? pow(1e6, i / (n - 1.0)) * x[i] * x[i] : x[i] * x[i] - 10 * cos(2 * M_PI * x[i]);
        printf("%.17g %g\n", sum, argc == 3 ? sleep_for(line, atof(argv[2])) : 0);
        fflush(stdout);
    }
    return 0;
}
