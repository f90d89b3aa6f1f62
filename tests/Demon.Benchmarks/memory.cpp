// A native yardstick for formulas of several coordinates: examples/systems/memory.toml written by hand, on one thread.
//
//   g++ -O3 -march=native memory.cpp && ./a.out
//
// It does the product's job: a start in equilibrium, Heun's step in single precision, and the work of every change of the trap. The
// schedule is the straight line. Everything about the system is known at compile time. The modes are those of erasure.cpp.
#include <algorithm>

#include "timing.h"
#include "vectors.h"

constexpr int Steps = 100;
constexpr int Block = 20;  // steps of the integrator whose noise is drawn at once
constexpr double Duration = 2, Coupling = 3, Friction = 2;

struct Integrator {
    float pushX, pushY, kickX, kickY;
    explicit Integrator(double h) : pushX(-h), pushY(Coupling * h / Friction), kickX(std::sqrt(2 * h)), kickY(std::sqrt(2 * h / Friction)) {}
    void move(float trap, Floats& x, Floats& y, Floats noiseX, Floats noiseY) const {
        Floats stretch = x - y, slope = x - trap + float(Coupling) * stretch;
        Floats nextX = x + kickX * noiseX + pushX * slope, nextY = y + kickY * noiseY + pushY * stretch;
        Floats nextStretch = nextX - nextY, nextSlope = nextX - trap + float(Coupling) * nextStretch;
        x = nextX + pushX / 2 * (nextSlope - slope);
        y = nextY + pushY / 2 * (nextStretch - stretch);
    }
};

struct Particles {
    Floats x[Groups], y[Groups], work[Groups];
    void jump(float from, float to) {
        for (int g = 0; g < Groups; g++) work[g] += (to - from) * ((to + from) / 2 - x[g]);
    }
};

static float schedules[32][Steps + 2];
static Noise noise[Groups];

static Particles start() {
    Particles p;
    for (int g = 0; g < Groups; g++) {
        noise[g].pair(p.x[g], p.y[g]);
        p.y[g] = p.x[g] + p.y[g] * float(1 / std::sqrt(Coupling));
        p.work[g] = Floats{};
    }
    return p;
}

static void finish(Particles& p, const float* schedule) {
    p.jump(schedule[Steps], schedule[Steps + 1]);
    Floats spent{};
    for (int g = 0; g < Groups; g++) spent += p.work[g];
    for (int i = 0; i < Width; i++) work += spent[i];
    trajectories += Groups * Width;
}

template <int Substeps> void fused() {
    const Integrator integrator(Duration / Steps / Substeps);
    const float* schedule = schedules[0];
    Particles p = start();
    for (int step = 0; step < Steps; step++) {
        p.jump(schedule[step], schedule[step + 1]);
        for (int k = 0; k < Substeps; k++)
            for (int g = 0; g < Groups; g++) {
                Floats first, second;
                noise[g].pair(first, second);
                integrator.move(schedule[step + 1], p.x[g], p.y[g], first, second);
            }
    }
    finish(p, schedule);
}

template <int Substeps, int Batch> void buffered() {
    const Integrator integrator(Duration / Steps / Substeps);
    static Particles all[Batch];
    Floats block[Block][2][Groups];
    std::fill(all, all + Batch, start());
    for (int first = 0; first < Steps; first += Block / Substeps) {
        for (int g = 0; g < Groups; g++) {
            Noise own = noise[g];
            for (int k = 0; k < Block; k++) own.pair(block[k][0][g], block[k][1][g]);
            noise[g] = own;
        }
        for (int b = 0; b < Batch; b++) {
            Particles p = all[b];
            for (int step = 0; step < Block / Substeps; step++) {
                const float now = schedules[b][1 + first + step];
                p.jump(schedules[b][first + step], now);
                for (int k = step * Substeps; k < (step + 1) * Substeps; k++)
                    for (int g = 0; g < Groups; g++) integrator.move(now, p.x[g], p.y[g], block[k][0][g], block[k][1][g]);
            }
            all[b] = p;
        }
    }
    for (int b = 0; b < Batch; b++) finish(all[b], schedules[b]);
}

int main() {
    for (auto& schedule : schedules) {
        for (int step = 0; step < Steps; step++) schedule[1 + step] = 4 * (step + 0.5f) / Steps;
        schedule[Steps + 1] = 4;
    }
    measure("fused", fused<10>, 16, 10 * Steps);
    measure("buffered", buffered<10, 1>, 16, 10 * Steps);
    measure("batch", buffered<2, 32>, 8, 2 * Steps);
}
