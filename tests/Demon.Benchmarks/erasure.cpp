// A native yardstick for formulas: the erasure problem with its potential written by hand, on one thread.
//
//   g++ -O3 -march=native erasure.cpp && ./a.out
//
// It does the product's job: a start in equilibrium, the splitting ABOBA in single precision, the work of every change of the controls,
// the rest, and the count of failures. The schedule is the plain one. Everything about the potential is known at compile time.
// "fused" draws the noise inside the loop, "buffered" a block ahead, and "batch" shares each block among 32 schedules, as a search does.
// Each line gives nanoseconds for a step of the integrator (best of many runs), and the failure and work, so that nothing is elided.
#include <algorithm>

#include "timing.h"
#include "vectors.h"

constexpr int Steps = 200;
constexpr int Block = 20;  // steps of the integrator whose noise is drawn at once
constexpr double Quality = 7;

// The two wells lie at -depth and depth, and meet at the cusp. The energy is (x - well)^2/2 + the offset of that side.
struct Controls {
    float cusp, depth, left, right;
    Controls(float c0 = 0, float c1 = 5) : cusp(c0), depth(c1) {
        float sign = (c0 > 0) - (c0 < 0);
        left = c0 * c1 * (sign - 1);
        right = c0 * c1 * (sign + 1);
    }
    Floats stretch(Floats x) const { return x - (x < cusp ? Floats{} - depth : Floats{} + depth); }
    Floats energy(Floats x) const {
        Floats y = stretch(x);
        return 0.5f * y * y + (x < cusp ? Floats{} + left : Floats{} + right);
    }
};

struct Integrator {
    float half, decay, push, kick;
    explicit Integrator(double step) {
        double kept = std::exp(-step / Quality);
        half = step / 2, decay = kept, push = -step * (1 + kept) / 2, kick = std::sqrt(1 - kept * kept);
    }
    void move(const Controls& controls, Floats& x, Floats& v, Floats noise) const {
        Floats midpoint = x + half * v;
        v = push * controls.stretch(midpoint) + (decay * v + kick * noise);
        x = midpoint + half * v;
    }
};

struct Particles {
    Floats x[Groups], v[Groups], work[Groups];
    void jump(const Controls& from, const Controls& to) {
        for (int g = 0; g < Groups; g++) work[g] += to.energy(x[g]) - from.energy(x[g]);
    }
};

static Controls schedules[32][Steps + 2];
static Noise noise[Groups];

static Particles start() {
    Particles p;
    for (int g = 0; g < Groups; g++) {
        noise[g].pair(p.x[g], p.v[g]);
        p.x[g] += (Ints)noise[g].next() < 0 ? Floats{} - 5 : Floats{} + 5;
        p.work[g] = Floats{};
    }
    return p;
}

static void tally(const Particles& p) {
    Floats failed{}, spent{};
    for (int g = 0; g < Groups; g++) failed += p.x[g] < 0 ? Floats{} : Floats{} + 1, spent += p.work[g];
    for (int i = 0; i < Width; i++) failures += failed[i], work += spent[i];
    trajectories += Groups * Width;
}

// Substeps is even or odd, so two steps of the controls are taken together: noise comes in pairs.
template <int Substeps, int Rest> void fused() {
    const Integrator driven(M_PI / Steps / Substeps), resting(2 * M_PI / Rest);
    const Controls* schedule = schedules[0];
    Particles p = start();
    Floats first, second[Groups];
    for (int step = 0; step < Steps; step += 2) {
#pragma GCC unroll 16
        for (int k = 0; k < 2 * Substeps; k++) {
            const Controls* now = schedule + 1 + step + k / Substeps;
            if (k % Substeps == 0) p.jump(now[-1], *now);
            for (int g = 0; g < Groups; g++) {
                if (k % 2 == 0) noise[g].pair(first, second[g]);
                driven.move(*now, p.x[g], p.v[g], k % 2 == 0 ? first : second[g]);
            }
        }
    }
    const Controls end;
    p.jump(schedule[Steps], end);
    for (int k = 0; k < Rest; k += 2)
        for (int g = 0; g < Groups; g++) {
            noise[g].pair(first, second[g]);
            resting.move(end, p.x[g], p.v[g], first);
            resting.move(end, p.x[g], p.v[g], second[g]);
        }
    tally(p);
}

static void draw(Floats (*block)[Groups]) {
    for (int g = 0; g < Groups; g++) {
        Noise own = noise[g];
        for (int k = 0; k < Block; k += 2) own.pair(block[k][g], block[k + 1][g]);
        noise[g] = own;
    }
}

template <int Substeps, int Rest, int Batch> void buffered() {
    const Integrator driven(M_PI / Steps / Substeps), resting(2 * M_PI / Rest);
    static Particles all[Batch];
    Floats block[Block][Groups];
    std::fill(all, all + Batch, start());
    for (int first = 0; first < Steps; first += Block / Substeps) {
        draw(block);
        for (int b = 0; b < Batch; b++) {
            Particles p = all[b];
            for (int step = 0; step < Block / Substeps; step++) {
                const Controls now = schedules[b][1 + first + step];
                p.jump(schedules[b][first + step], now);
                for (int k = 0; k < Substeps; k++)
                    for (int g = 0; g < Groups; g++) driven.move(now, p.x[g], p.v[g], block[step * Substeps + k][g]);
            }
            all[b] = p;
        }
    }
    const Controls end;
    for (int b = 0; b < Batch; b++) all[b].jump(schedules[b][Steps], end);
    for (int first = 0; first < Rest; first += Block) {
        draw(block);
        for (int b = 0; b < Batch; b++) {
            Particles p = all[b];
            for (int k = 0; k < Block; k++)
                for (int g = 0; g < Groups; g++) resting.move(end, p.x[g], p.v[g], block[k][g]);
            all[b] = p;
        }
    }
    for (const Particles& p : all) tally(p);
}

int main() {
    for (auto& schedule : schedules)
        for (int step = 0; step < Steps; step++) {
            float s = (step + 0.5f) / Steps;
            schedule[1 + step] = s < 0.5f ? Controls(0, 5 - 10 * s) : Controls(10, 10 * s - 5);
        }
    measure("fused", fused<5, 1580>, 16, 5 * Steps + 1580);
    measure("buffered", buffered<5, 1580, 1>, 16, 5 * Steps + 1580);
    measure("batch", buffered<1, 320, 32>, 8, Steps + 320);
}
