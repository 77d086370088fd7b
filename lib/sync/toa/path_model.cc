#include "sync/toa/path_model.h"

#include "core/units.h"
#include "dsp/fft.h"
#include "dsp/vector_ops.h"
#include "sync/matched_filter.h"
#include "sync/toa/onset_posterior.h"

#include <algorithm>

namespace gr::uwbphy::sync {
namespace {

path_model::block transformed(dsp::fft& transform, const path_model::block& input)
{
    path_model::block output;
    std::ranges::copy(transform.run(input), output.begin());
    return output;
}

path_model::block delayed(path_model::block spectrum, double tap)
{
    constexpr std::int64_t half = path_model::bins / 2;
    const double step_rad = -two_pi * tap / path_model::bins;
    kernels::rotate(std::span{spectrum}.first(half), 0, step_rad);
    kernels::rotate(std::span{spectrum}.last(half), -half * step_rad, step_rad);
    dsp::scale(spectrum, 1.0 / path_model::bins);
    return path_model::taps_of(spectrum);
}

} // namespace

path_model::path_model(const block& spectrum, double error_share)
    : spectrum_(spectrum), error_share_(error_share)
{
    dsp::scale(spectrum_, 1 / std::sqrt(dsp::mean_power(spectrum_)));
}

path_model::~path_model() = default;

path_model::block path_model::spectrum_of(const block& taps)
{
    thread_local dsp::fft forward{bins};
    return transformed(forward, taps);
}

path_model::block path_model::taps_of(const block& spectrum)
{
    thread_local dsp::fft inverse{bins, dsp::fft::direction::inverse};
    return transformed(inverse, spectrum);
}

path_model::block path_model::response_at(double tap) const { return delayed(spectrum_, tap); }

path_model::block path_model::response_at(double tap, const dsp::suppression& applied,
                                          double tap_rate_hz) const
{
    block passed = spectrum_;
    for (std::int64_t bin = 0; bin < bins; ++bin)
        passed[bin] *= applied.gain_at(frequency_of(bin) * tap_rate_hz);
    return delayed(passed, tap);
}

/// It equalises the spectrum to a Hann window, whose side lobes start 31 dB down and fall fast.
const path_model::filter& path_model::edge_filter() const
{
    std::call_once(has_filter_, [&] {
        constexpr float edge_share = 0.05F; // of the peak's power; the window ends there
        const float least = edge_share * std::norm(spectrum_[dsp::strongest(spectrum_)]);
        double band = 0;
        for (std::int64_t bin = 0; bin < bins; ++bin)
            if (std::norm(spectrum_[bin]) > least)
                band = std::max(band, std::abs(frequency_of(bin)) + 1.0 / bins);
        block gains{};
        for (std::int64_t bin = 0; bin < bins; ++bin)
            if (const double place = std::abs(frequency_of(bin)) / band; place < 1)
                gains[bin] = spectrum_[bin] / std::max(std::norm(spectrum_[bin]), least) *
                             static_cast<float>(square(std::cos(two_pi / 4 * place)));
        block taps = delayed(gains, bins / 2.0);
        constexpr double cut_share = 2e-5; // at each end, far below those side lobes
        const auto [from, to] = trim_ends(taps, cut_share);
        dsp::scale(taps, 1 / std::sqrt(dsp::energy(taps)));
        for (std::int64_t tap = from; tap < to; ++tap)
            edge_filter_.taps.push_back(
                {static_cast<std::uint32_t>(tap - from), std::conj(taps[tap])});
        edge_filter_.centre = bins / 2 - from;
    });
    return edge_filter_;
}

const onset_table& path_model::onset_table_for(int level) const
{
    std::call_once(has_table_.at(level),
                   [&] { tables_[level] = std::make_unique<const onset_table>(*this, level); });
    return *tables_[level];
}

} // namespace gr::uwbphy::sync
