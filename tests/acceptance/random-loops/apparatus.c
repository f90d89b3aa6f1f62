/* An apparatus of several thermal modes in SI units. It shares no code with the product.
   Its numbers come on standard input, in the order in which main reads them.
   Without -DHEADER it writes a thermal recording, as doubles.
   With -DHEADER='"demon.h"' it closes the loop, and prints the power in kT/s. */
#include <complex.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#ifdef HEADER
#include HEADER
#endif

enum { MOST_MODES = 3, SUBSTEPS = 4, QUEUE = 64 };

/* The exact motion over a substep, and the Cholesky factor of its thermal kicks. */
typedef struct { double xx, xv, vv, kick_x, kick_shared, kick_v; } Step;

/* x is the mode's part of the reading, and v its velocity over its angular frequency. An interval has two parts, with a step for each. */
typedef struct { double omega, quality, rms, drive, x, v; Step steps[2]; } Mode;

static uint64_t random_state;
static Mode modes[MOST_MODES];
static int mode_count;
static double actuator_rate, detector_rate, trap, detected, squared_velocity_integral, work_of_further_modes;

/* SplitMix64, as the sum of its four 16-bit parts. That is normal enough for a linear system, and quick. */
static double normal(void)
{
    uint64_t bits = random_state += 0x9E3779B97F4A7C15;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
    bits ^= bits >> 31;
    double sum = (double)((bits & 0xFFFF) + (bits >> 16 & 0xFFFF) + (bits >> 32 & 0xFFFF) + (bits >> 48));
    return (sum - 2 * 65535.0) * (sqrt(3) / 65536);
}

static double next_number(void)
{
    double number;
    if (scanf("%lf", &number) != 1) exit(2);
    return number;
}

static Step step_of(const Mode *mode, double time)
{
    double damping = 0.5 / mode->quality, phase = mode->omega * time;
    double complex root = csqrt(damping * damping - 1), slow = cexp((root - damping) * phase), fast = cexp((-root - damping) * phase);
    double even = creal(slow + fast) / 2, odd = creal((slow - fast) / (2 * root));
    Step step = {.xx = even + damping * odd, .xv = odd, .vv = even - damping * odd};
    step.kick_x = sqrt(fmax(0, 1 - step.xx * step.xx - odd * odd));
    step.kick_shared = step.kick_x > 0 ? odd * (step.xx - step.vv) / step.kick_x : 0;
    step.kick_v = sqrt(fmax(0, 1 - odd * odd - step.vv * step.vv - step.kick_shared * step.kick_shared));
    return step;
}

static double position(void)
{
    double sum = 0;
    for (int i = 0; i < mode_count; i++) sum += modes[i].x;
    return sum;
}

/* Moves through one part of an interval. The modes feel the trap's mean over each substep, and the detector a straight line through it. */
static void advance(int part, double time, double wanted)
{
    if (time == 0) return;
    double actuator_step = actuator_rate * time / SUBSTEPS, detector_step = detector_rate * time / SUBSTEPS;
    double actuator_left = exp(-actuator_step), detector_left = exp(-detector_step);
    for (int substep = 0; substep < SUBSTEPS; substep++) {
        double mean_trap = wanted + (trap - wanted) * (1 - actuator_left) / actuator_step, before = position();
        trap = wanted + (trap - wanted) * actuator_left;
        for (int i = 0; i < mode_count; i++) {
            Mode *mode = &modes[i];
            const Step *step = &mode->steps[part];
            double force = mode->drive * mean_trap / (modes[0].rms * modes[0].rms); /* In kT/m. */
            double rest = force * mode->rms * mode->rms, from = mode->x, kick = mode->rms * normal();
            mode->x = rest + step->xx * (from - rest) + step->xv * mode->v + step->kick_x * kick;
            mode->v = step->vv * mode->v - step->xv * (from - rest) + step->kick_shared * kick + step->kick_v * mode->rms * normal();
            if (i > 0) work_of_further_modes -= force * (mode->x - from);
        }
        squared_velocity_integral += modes[0].v * modes[0].v * time / SUBSTEPS;
        double after = position(), lag = (after - before) / detector_step;
        detected = after - lag + (detected - before + lag) * detector_left;
    }
}

int main(void)
{
    random_state = (uint64_t)next_number() << 32;
    long samples = (long)next_number();
    double interval = next_number(), delay = next_number(), gain = next_number();
    double noise = next_number(), offset = next_number(), drift = next_number();
    actuator_rate = 2 * M_PI * next_number();
    detector_rate = 2 * M_PI * next_number();
    mode_count = (int)next_number();

    /* A move falls between the two parts of an interval. */
    long late = (long)(delay / interval);
    double early = fmax(0, delay - late * interval), parts[2] = {early, interval - early};
    for (int i = 0; i < mode_count; i++) {
        Mode *mode = &modes[i];
        mode->omega = 2 * M_PI * next_number();
        mode->quality = next_number();
        mode->rms = next_number();
        mode->drive = next_number();
        mode->x = mode->rms * normal();
        mode->v = mode->rms * normal();
        for (int part = 0; part < 2; part++) mode->steps[part] = step_of(mode, parts[part] / SUBSTEPS);
    }

    double moves[QUEUE] = {0};
    long settling = samples / 5;
    detected = position();
    for (long sample = 0; sample < samples; sample++) {
        double reading = gain * (detected + noise * normal()) + offset + drift * sample * interval;
#ifdef HEADER
        const demon_real inputs[DEMON_INPUTS] = {reading};
        moves[sample % QUEUE] = demon_new_trap_si(inputs);
#else
        fwrite(&reading, sizeof reading, 1, stdout);
#endif
        if (sample == settling) squared_velocity_integral = work_of_further_modes = 0;
        advance(0, parts[0], moves[(sample + QUEUE - late - 1) % QUEUE]);
        advance(1, parts[1], moves[(sample + QUEUE - late) % QUEUE]);
        if (!(fabs(position()) < 1e5 * modes[0].rms)) return puts("-inf") < 0;
    }

#ifdef HEADER
    /* The first mode's work equals the heat that it takes from the bath, which scatters far less once the mode is cold. */
    double time = (samples - settling) * interval;
    double temperature = squared_velocity_integral / time / (modes[0].rms * modes[0].rms);
    printf("%g\n", (1 - temperature) * modes[0].omega / modes[0].quality + work_of_further_modes / time);
#endif
    return 0;
}
