/* A bead behind a photodiode that shares no code with the product, driven by the header demon.h. It prints the work extracted, in kT/s.
 *
 * The bead has a corner of 500 Hz and an rms of 10 nm. The photodiode is 40% instant and 60% a low-pass of 10 kHz. A reading is the mean of
 * four of its values, and there are 78,125 readings a second. Lengths are in nm.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include "demon.h"

static double normal(void)
{
    return sqrt(-2 * log(1 - drand48())) * cos(2 * M_PI * drand48());
}

int main(void)
{
    const long events = 500000;
    const double substep = 1 / 312500.0, sigma = 10, kept = exp(-2 * M_PI * 500 * substep), slow = exp(-2 * M_PI * 1e4 * substep);
    double x = 0, filtered = 0, trap = 0, work = 0;
    srand48(1);
    for (long event = 0; event < events; event++) {
        double mean = 0;
        for (int step = 0; step < 4; step++) {
            x = trap + kept * (x - trap) + sigma * sqrt(1 - kept * kept) * normal();
            filtered = slow * filtered + (1 - slow) * x;
            mean += (0.4 * x + 0.6 * filtered) / 4;
        }

        const demon_real reading[1] = {(mean + 0.05 * normal()) * 1e-9};
        double moved = demon_new_trap_si(reading) * 1e9;
        work += ((x - trap) * (x - trap) - (x - moved) * (x - moved)) / (2 * sigma * sigma);
        trap = moved;
    }

    printf("%.1f\n", work / (events * 4 * substep));
    return 0;
}
