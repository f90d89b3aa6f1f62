/* Reverses a 16 x 16 Ising magnet in 100 sweeps of Glauber dynamics, and prints the entropy that this produces, in units of
   Boltzmann's constant, and the final magnetisation. See ising.toml.
   cc -O2 -o ising ising.c -lm

   A question has the temperature at 8 evenly spaced times, the field at the same times, and a seed. The protocol is linear between
   them. It starts at T = 0.65 and h = -1 with all spins down, and ends at T = 0.65 and h = 1. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>

enum { SIDE = 16, SPINS = SIDE * SIDE, SWEEPS = 100, KNOTS = 8, TRAJECTORIES = 4 };
static const double COLD = 0.65;
static uint64_t state;

/* SplitMix64. */
static uint64_t draw(void) {
    uint64_t z = state += 0x9E3779B97F4A7C15u;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9u;
    z = (z ^ z >> 27) * 0x94D049BB133111EBu;
    return z ^ z >> 31;
}

static double at(const double *knots, int sweep) {
    double place = (sweep + 0.5) / SWEEPS * (KNOTS + 1);
    int before = (int)place;
    return knots[before] + (place - before) * (knots[before + 1] - knots[before]);
}

/* The entropy production is the heat given to the bath over its temperature, and the change of energy over the temperature of the two
   ends. Their free energies are equal, by symmetry. */
static double reverse(const double *temperature, const double *field, double *magnetisation) {
    int spin[SIDE][SIDE], bonds = 2 * SPINS, sum = -SPINS;
    for (int i = 0; i < SPINS; i++) spin[i / SIDE][i % SIDE] = -1;
    double entropy = -(-bonds - field[0] * sum) / COLD;
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        double t = at(temperature, sweep), h = at(field, sweep), chance[2][5];
        for (int up = 0; up < 2; up++)
            for (int k = 0; k < 5; k++) chance[up][k] = 1 / (1 + exp(2 * (2 * up - 1) * (2 * k - 4 + h) / t));
        for (int step = 0; step < SPINS; step++) {
            uint64_t bits = draw();
            int i = bits % SIDE, j = bits / SIDE % SIDE, s = spin[i][j];
            int near = spin[(i + 1) % SIDE][j] + spin[(i + SIDE - 1) % SIDE][j] + spin[i][(j + 1) % SIDE] + spin[i][(j + SIDE - 1) % SIDE];
            if ((bits >> 11) * 0x1p-53 >= chance[s > 0][near / 2 + 2]) continue;
            spin[i][j] = -s;
            bonds -= 2 * s * near;
            sum -= 2 * s;
            entropy -= 2 * s * (near + h) / t;
        }
    }
    *magnetisation = (double)sum / SPINS;
    return entropy + (-bonds - field[KNOTS + 1] * sum) / COLD;
}

int main(void) {
    double temperature[KNOTS + 2] = {[0] = COLD, [KNOTS + 1] = COLD}, field[KNOTS + 2] = {[0] = -1, [KNOTS + 1] = 1};
    for (;;) {
        long seed;
        for (int k = 0; k < 2 * KNOTS; k++)
            if (scanf("%lf", k < KNOTS ? &temperature[1 + k] : &field[1 + k - KNOTS]) != 1) return 0;
        if (scanf("%ld", &seed) != 1) return 0;
        state = seed;
        double entropy = 0, magnetisation = 0, last;
        for (int n = 0; n < TRAJECTORIES; n++) {
            entropy += reverse(temperature, field, &last) / TRAJECTORIES;
            magnetisation += last / TRAJECTORIES;
        }
        printf("%.17g %.17g\n", entropy, magnetisation);
        fflush(stdout);
    }
}
