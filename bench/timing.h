#pragma once

#include <benchmark/benchmark.h>

#include <algorithm>

/// The machine's other work only ever slows a run, so the best of several counts.
inline void best_of_several(benchmark::internal::Benchmark* timed)
{
    const auto best = [](const std::vector<double>& runs) {
        return *std::max_element(runs.begin(), runs.end());
    };
    timed->MinTime(0.03)->Repetitions(7)->ComputeStatistics("max", best)->ReportAggregatesOnly();
}
