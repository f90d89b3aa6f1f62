// Times a yardstick of formulas. Its runs add to these three sums, which are printed so that nothing is elided.
#include <algorithm>
#include <chrono>
#include <cstdio>

static double failures, work, trajectories;

static void measure(const char* name, void (*run)(), int repeats, int length) {
    double best = 1e99;
    failures = work = trajectories = 0;
    for (int i = 0; i < 40; i++) {
        double before = trajectories;
        auto begin = std::chrono::steady_clock::now();
        for (int j = 0; j < repeats; j++) run();
        double time = std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - begin).count();
        best = std::min(best, time / (trajectories - before) / length);
    }
    std::printf("%-10s %8.4f ns/step   failure %.3f   work %.2f\n", name, best, failures / trajectories, work / trajectories);
}
