// Each SIMD kernel beside its scalar twin and VOLK's like, in samples a second; bench/speed.py runs
// these.
#include "kernels/kernels.h"
#include "timing.h"

#include <volk/volk.h>
#include <volk/volk_alloc.hh>

#include <cstring>
#include <functional>

namespace {

using namespace gr::uwbphy;
namespace twin = kernels::scalar;

/// One preamble symbol, so that all stays in the first cache.
constexpr std::size_t size = 1016;
constexpr std::size_t filter_taps = 16;

struct buffers {
    buffers()
    {
        for (std::uint32_t pulse = 0; pulse < 64; ++pulse) {
            pulses.push_back({16 * pulse % 1000, 0.01F});
            rows.push_back({&in[8], 15 * pulse, 1e-3F});
        }
        for (std::uint32_t symbol = 0; symbol < 8; ++symbol)
            turns.push_back({100 * symbol, {0.1F, 0.1F}});
        for (std::uint32_t row = 0; row < 128; ++row) {
            row_order.push_back(5 * row % 128);
            row_starts.push_back(3 * row % 127 * (size / 127));
        }
    }

    volk::vector<sample> in = volk::vector<sample>(2 * size, {0.6F, 0.8F});
    volk::vector<sample> out = volk::vector<sample>(size, {0.6F, 0.8F});
    volk::vector<sample> other_out = out;
    volk::vector<std::int16_t> stored = volk::vector<std::int16_t>(2 * size, 100);
    volk::vector<float> taps = volk::vector<float>(2 * filter_taps * 256, 0.05F);
    volk::vector<float> draws = volk::vector<float>(size, 0.3F);
    std::vector<kernels::shifted_tap> pulses;
    std::vector<kernels::turned_tap> turns;
    std::vector<kernels::placed_row> rows;
    std::vector<std::uint32_t> row_order;
    std::vector<std::uint32_t> row_starts;
    sample result;

    [[nodiscard]] std::span<float> floats() { return {kernels::as_floats(out.data()), 2 * size}; }
    [[nodiscard]] kernels::polyphase_table table() const { return {taps.data(), filter_taps, 8}; }
};

using work = std::function<void(buffers&)>;

void add(const std::string& name, const work& run)
{
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library owns what it registers
    benchmark::RegisterBenchmark(name.c_str(), [run](benchmark::State& state) {
        buffers own;
        while (state.KeepRunning()) {
            run(own);
            benchmark::DoNotOptimize(own);
        }
        state.counters["samples"] = {static_cast<double>(state.iterations() * size),
                                     benchmark::Counter::kIsRate};
    })->Apply(best_of_several);
}

/// `call` takes the kernel and the buffers.
template <typename Kernel, typename Call>
void add_kernel(const std::string& name, Kernel* ours, Kernel* scalar, Call call,
                const work& volk = {})
{
    add(name + "/ours", [=](buffers& own) { call(ours, own); });
    add(name + "/scalar", [=](buffers& own) { call(scalar, own); });
    if (volk)
        add(name + "/volk", volk);
}

void add_filters()
{
    const auto dot_products = [](buffers& own) {
        for (std::size_t n = 0; n < size; ++n)
            volk_32fc_32f_dot_prod_32fc_u(&own.out[n], &own.in[n], own.taps.data(), filter_taps);
    };
    add_kernel(
        "filter, 16 taps", kernels::filter, twin::filter,
        [](auto* kernel, buffers& own) {
            kernel(own.taps.data(), filter_taps, own.in.data(), own.out);
        },
        dot_products);
    add_kernel(
        "resample, 16 taps", kernels::resample, twin::resample,
        [](auto* kernel, buffers& own) {
            kernel(own.table(), own.in.data(), 0.3, 0.5008, own.out);
        },
        dot_products);
    add_kernel(
        "resample_in_blocks, 16 taps", kernels::resample_in_blocks, twin::resample_in_blocks,
        [](auto* kernel, buffers& own) {
            kernel(own.table(), own.in.data(), {0.3, 0.5008, {0.6F, 0.8F}, 0.001}, own.out, {});
        },
        dot_products);
    add_kernel("transform_twice, 64 pulses", kernels::transform_twice, twin::transform_twice,
               [](auto* kernel, buffers& own) {
                   kernel(own.in.data(), {own.row_starts, own.row_order, own.row_starts},
                          size / 127, 0.01F, own.out.data());
               });
    add_kernel("sum_shifted, 64 pulses", kernels::sum_shifted, twin::sum_shifted,
               [](auto* kernel, buffers& own) { kernel(own.in.data(), own.pulses, own.out); });
    add_kernel("sum_turned, 8 symbols", kernels::sum_turned, twin::sum_turned,
               [](auto* kernel, buffers& own) { kernel(own.in.data(), own.turns, own.out); });
    add_kernel(
        "fold_four_ways, 8 symbols", kernels::fold_four_ways, twin::fold_four_ways,
        [](auto* kernel, buffers& own) { kernel(own.in, std::span{own.in}.first(8), own.out); });
    add_kernel("add_and_subtract", kernels::add_and_subtract, twin::add_and_subtract,
               [](auto* kernel, buffers& own) {
                   kernel(own.in.data(), &own.in[4], own.out, own.other_out.data());
               });
    add_kernel("add_rows, 64 of 32 taps", kernels::add_rows, twin::add_rows,
               [](auto* kernel, buffers& own) { kernel(own.rows, 32, own.out); });
}

void add_products()
{
    add_kernel(
        "rotate", kernels::rotate, twin::rotate,
        [](auto* kernel, buffers& own) { kernel(own.out, 0.1, 0.01); },
        [](buffers& own) {
            sample phasor = 1;
            volk_32fc_s32fc_x2_rotator_32fc(own.out.data(), own.in.data(), {0.6F, 0.8F}, &phasor,
                                            size);
        });
    add_kernel(
        "correlate", kernels::correlate, twin::correlate,
        [](auto* kernel, buffers& own) { own.result = kernel(own.in.data(), own.out); },
        [](buffers& own) {
            volk_32fc_x2_conjugate_dot_prod_32fc(&own.result, own.in.data(), own.out.data(), size);
        });
    add_kernel("correlate_burst, 8 pulses", kernels::correlate_burst, twin::correlate_burst,
               [](auto* kernel, buffers& own) {
                   own.result = kernel(own.in.data(), std::span{own.draws}.first(8), 2,
                                       std::span{own.out}.first(size - size % 16), &own.in[size])
                                    .first;
               });
    add_kernel("correlate_train, 128 taps at every 16th", kernels::correlate_train,
               twin::correlate_train, [](auto* kernel, buffers& own) {
                   kernel(own.in.data(), 16, std::span{own.in}.first(128),
                          std::span{own.out}.first(size / 16));
               });
    add_kernel("correlate_rows, 8 rows", kernels::correlate_rows, twin::correlate_rows,
               [](auto* kernel, buffers& own) {
                   kernel(std::span{own.in}.first(size), std::span{own.out}.first(8));
               });
    add_kernel("weigh", kernels::weigh, twin::weigh, [](auto* kernel, buffers& own) {
        kernel(own.in.data(), {kernels::as_floats(own.in.data()), own.out.size()}, own.out.data());
    });
    add_kernel(
        "add_weighed", kernels::add_weighed, twin::add_weighed,
        [](auto* kernel, buffers& own) { kernel(own.in.data(), own.draws, own.out.data()); });
    add_kernel("highest_energy", kernels::highest_energy, twin::highest_energy,
               [](auto* kernel, buffers& own) { own.result = kernel(own.out, 64); });
    add_kernel("sum_powers", kernels::sum_powers, twin::sum_powers,
               [](auto* kernel, buffers& own) { own.result = kernel(own.out).squared_powers; });
    add_kernel("add_scaled", kernels::add_scaled, twin::add_scaled, [](auto* kernel, buffers& own) {
        kernel(own.in.data(), {0.1F, 0.1F}, own.out);
    });
}

void add_screens()
{
    add_kernel(
        "scale_integers", kernels::scale_integers, twin::scale_integers,
        [](auto* kernel, buffers& own) { kernel(own.stored.data(), 0.5F, own.floats()); },
        [](buffers& own) {
            volk_16i_s32f_convert_32f(own.floats().data(), own.stored.data(), 2, 2 * size);
        });
    add_kernel("zero_wild_values", kernels::zero_wild_values, twin::zero_wild_values,
               [](auto* kernel, buffers& own) { kernel(own.floats()); });
    add_kernel(
        "widen_windows", kernels::widen_windows, twin::widen_windows,
        [](auto* kernel, buffers& own) { own.result = kernel(own.floats().first(size), 32); });
    add_kernel("gaussians", kernels::gaussians, twin::gaussians, [](auto* kernel, buffers& own) {
        kernel(own.draws.data(), own.draws.data(),
               std::span{own.out}.first(size - size % kernels::gaussian_multiple));
    });
    add("copy/limit",
        [](buffers& own) { std::memcpy(own.out.data(), own.in.data(), size * sizeof(sample)); });
}

} // namespace

int main(int count, char** words)
{
    add_filters();
    add_products();
    add_screens();
    benchmark::Initialize(&count, words);
    benchmark::RunSpecifiedBenchmarks();
}
