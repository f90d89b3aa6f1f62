/* The range of a ball that is thrown against air drag. It starts for each evaluation: see throw.toml.
   cc -O2 -o throw throw.c -lm */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    if (argc != 3) {
        fprintf(stderr, "usage: throw DEGREES DRAG\n");
        return 1;
    }
    double angle = atof(argv[1]) * M_PI / 180, drag = atof(argv[2]), dt = 1e-3;
    double x = 0, y = 0, vx = 30 * cos(angle), vy = 30 * sin(angle);
    while (y >= 0) {
        double friction = drag * hypot(vx, vy);
        double ax = -friction * vx, ay = -friction * vy - 9.81;
        x += (vx + ax * dt / 2) * dt;
        y += (vy + ay * dt / 2) * dt;
        vx += ax * dt;
        vy += ay * dt;
    }
    printf("%.17g\n", x - y * vx / vy);
    return 0;
}
