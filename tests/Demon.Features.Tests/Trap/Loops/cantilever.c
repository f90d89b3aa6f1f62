/* A cantilever in SI units that shares no code with the product, driven by the header demon.h. It prints the work extracted, in kT/t_r.
 *
 *   cantilever SIGN GAIN DELAY OFFSET DRIFT SECONDS
 *
 * It is the one of examples/simulate-trace.py. The actuator is a force on the tip. The detector sees the second mode with SIGN, and there
 * is none if that is 0. DELAY is in seconds and a multiple of 5 us, OFFSET in metres, and DRIFT in metres per second.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include "demon.h"

#define SUBSTEPS 8
#define QUEUE 64

static const double kT = 1.380649e-23 * 295, frequency = 1090, quality = 7, stiffness = 4.073e-3, interval = 40e-6, noise = 50e-12;

/* The velocity is divided by the angular frequency, so it is in metres too. */
typedef struct {
    double x, v, stiffness, x_from_x, odd, v_from_v, kick_x, kick_shared, kick_v;
} mode;

static double normal(void)
{
    return sqrt(-2 * log(1 - drand48())) * cos(2 * M_PI * drand48());
}

static mode thermal_mode(double f, double q, double k)
{
    double step = 2 * M_PI * f * interval / SUBSTEPS, damping = 0.5 / q, ringing = sqrt(1 - damping * damping), sigma = sqrt(kT / k);
    double even = exp(-damping * step) * cos(ringing * step), odd = exp(-damping * step) * sin(ringing * step) / ringing;
    double a = even + damping * odd, d = even - damping * odd;
    double kick_x = sqrt(1 - a * a - odd * odd), shared = odd * (a - d) / kick_x, kick_v = sqrt(1 - odd * odd - d * d - shared * shared);
    double x = sigma * normal(), v = sigma * normal();
    return (mode){x, v, k, a, odd, d, sigma * kick_x, sigma * shared, sigma * kick_v};
}

/* Moves a mode through one substep, and returns the work that it does against the force. */
static double advance(mode *m, double force)
{
    double rest = force / m->stiffness, stretch = m->x - rest, kick = normal(), before = m->x;
    m->x = rest + m->x_from_x * stretch + m->odd * m->v + m->kick_x * kick;
    m->v = m->v_from_v * m->v - m->odd * stretch + m->kick_shared * kick + m->kick_v * normal();
    return force * (before - m->x);
}

int main(int count, char **arguments)
{
    if (count != 7) return 2;
    double sign = atof(arguments[1]), gain = atof(arguments[2]), offset = atof(arguments[4]), drift = atof(arguments[5]);
    long late = lround(atof(arguments[3]) / interval * SUBSTEPS), events = lround(atof(arguments[6]) / interval), skipped = events / 10;

    srand48(1);
    mode first = thermal_mode(frequency, quality, stiffness), second = thermal_mode(6.27 * frequency, 25, 39.3 * stiffness);
    double queue[QUEUE], trap = 0, work = 0;
    for (long event = 0; event < events; event++) {
        const demon_real reading[1] = {gain * (first.x + sign * second.x + noise * normal()) + offset + drift * interval * event};
        queue[event % QUEUE] = demon_new_trap_si(reading);
        if (event == skipped) work = 0;
        for (long step = event * SUBSTEPS - late; step < (event + 1) * SUBSTEPS - late; step++) {
            if (step >= 0) trap = queue[step / SUBSTEPS % QUEUE];
            work += advance(&first, stiffness * trap);
            if (sign != 0) work += advance(&second, stiffness * trap);
        }
    }

    printf("%.4f\n", work / kT / ((events - skipped) * interval) * quality / (2 * M_PI * frequency));
    return 0;
}
