#include "phy/mms/fragment_reader.h"

#include "core/units.h"
#include "dsp/impulses.h"
#include "dsp/vector_ops.h"

#include <algorithm>

namespace gr::uwbphy::phy::mms {

sync::carrier_timing_tracker alignment::clock() const
{
    const double cfo_hz =
        rates.carrier_hz * ppm * per_ppm / (1 + ppm * per_ppm); // in the sender's seconds
    return {rates, anchor + rates.samples_in(-anchor_chip), {anchor_chip, cfo_hz, 0, ppm, 0}};
}

double alignment::rad_per_ppm(double chip) const
{
    return two_pi * rates.carrier_hz * per_ppm * (chip - anchor_chip) / rates.chip_rate_hz;
}

fragment_reader::fragment_reader(dsp::sample_window& samples, const mms_mode& mode,
                                 double sample_rate_hz)
    : mode_(mode),
      sampler_(samples, mode.symbol, sample_rate_hz),
      despreader_(mode.symbol.symbol, sampler_.taps_per_chip()),
      band_filter_(sync::band_filter_for(mode.symbol, sampler_)),
      pulse_(
          mode.symbol.pulse->fitted_to(sampler_.tap_rate_hz()).sampled_at(sampler_.tap_rate_hz())),
      fold_(despreader_.period_samples())
{
    dsp::scale(pulse_.taps, 1 / std::sqrt(dsp::energy(pulse_.taps)));
}

std::span<const sample> fragment_reader::read_taps(const sync::carrier_timing_tracker& clock,
                                                   std::int64_t first_tap, std::int64_t count)
{
    constexpr std::int64_t stretch_taps = 2048;
    taps_.resize(count);
    for (std::int64_t done = 0; done < count; done += stretch_taps) {
        const std::span stretch =
            std::span{taps_}.subspan(done, std::min(stretch_taps, count - done));
        sampler_.read(clock, first_tap + done, stretch);
        dsp::blank_outliers(stretch, std::max(stretch.size() / 4, dsp::impulse_cell_samples));
    }
    return taps_;
}

piece fragment_reader::read_symbols(const alignment& at, std::span<const std::int64_t> first_chips,
                                    std::int64_t zero_tap)
{
    constexpr std::int64_t lead_chips = 2; // a pulse begins before its chip
    const std::int64_t taps_per_chip = sampler_.taps_per_chip();
    const sync::carrier_timing_tracker clock = at.clock();
    const auto symbols = static_cast<double>(first_chips.size());
    piece read{std::vector<sample>(fold_.size()), symbols * despreader_.pulses(),
               static_cast<double>(mode_.symbol.period_chips()) / 2};
    dsp::zero(fold_);
    for (const std::int64_t chip : first_chips) {
        kernels::add_scaled(
            read_taps(clock, (chip - lead_chips) * taps_per_chip, period_taps()).data(),
            static_cast<float>(despreader_.pulses()), fold_);
        read.middle_chip += static_cast<double>(chip) / symbols;
    }
    despreader_.despread(fold_, read.response);
    std::rotate(read.response.begin(),
                read.response.end() - (zero_tap - lead_chips * taps_per_chip), read.response.end());
    return read;
}

void fragment_reader::read_rsf(const alignment& at, std::int64_t first_chip, int parts,
                               std::int64_t zero_tap, pieces& out)
{
    parts = std::min(parts, mode_.msr);
    for (int part = 0; part < parts; ++part) {
        std::vector<std::int64_t> first_chips;
        for (int symbol = part * mode_.msr / parts; symbol < (part + 1) * mode_.msr / parts;
             ++symbol)
            first_chips.push_back(first_chip + symbol * mode_.symbol.period_chips());
        out.push_back(read_symbols(at, first_chips, zero_tap));
    }
}

void fragment_reader::read_rif(const alignment& at, std::int64_t first_chip,
                               std::span<const float> signs, int parts, lag_window lags,
                               pieces& out)
{
    const std::int64_t spacing_taps = pulse_spacing_chips * sampler_.taps_per_chip();
    const std::int64_t pulses = std::ssize(signs);
    const std::span taps =
        read_taps(at.clock(), first_chip * sampler_.taps_per_chip() - lags.zero_tap,
                  pulses * spacing_taps + lags.taps);
    std::vector<kernels::shifted_tap> correlator;
    parts = std::min(parts, static_cast<int>(pulses));
    for (int part = 0; part < parts; ++part) {
        const std::int64_t first = part * pulses / parts;
        const std::int64_t end = (part + 1) * pulses / parts;
        correlator.clear();
        for (std::int64_t pulse = first; pulse < end; ++pulse)
            correlator.push_back({static_cast<std::uint32_t>(pulse * spacing_taps), signs[pulse]});
        out.push_back(
            {std::vector<sample>(lags.taps), static_cast<double>(end - first),
             static_cast<double>(2 * first_chip + (first + end) * pulse_spacing_chips) / 2});
        kernels::sum_shifted(taps.data(), correlator, out.back().response);
    }
}

std::vector<sample> fragment_reader::filter_rif(const alignment& at, std::int64_t first_chip,
                                                std::span<const sample> filter,
                                                std::int64_t first_tap)
{
    const std::int64_t taps_per_chip = sampler_.taps_per_chip();
    const std::span taps = read_taps(at.clock(), first_chip * taps_per_chip + first_tap,
                                     mode_.rif_chips * taps_per_chip + std::ssize(filter));
    std::vector<sample> amplitudes(mode_.rif_pulses());
    for (std::int64_t pulse = 0; pulse < std::ssize(amplitudes); ++pulse)
        amplitudes[pulse] =
            dsp::correlate(&taps[pulse * pulse_spacing_chips * taps_per_chip], filter);
    return amplitudes;
}

noise_level fragment_reader::measure_noise(const alignment& at,
                                           std::span<const std::int64_t> first_chips,
                                           std::int64_t chips)
{
    const std::int64_t count = chips * sampler_.taps_per_chip();
    std::vector<sample> filtered(count);
    std::vector<float> powers(count);
    double squared_powers = 0;
    noise_level sum;
    double measured = 0;
    for (const std::int64_t chip : first_chips) {
        const std::span taps = read_taps(at.clock(), chip * sampler_.taps_per_chip(),
                                         count + std::ssize(band_filter_));
        if (taps.front() == sample{} || taps.back() == sample{})
            continue;
        kernels::sum_shifted(taps.data(), band_filter_, filtered);
        sum.per_tap += dsp::energy(taps.first(count));
        sum.density += dsp::energy(filtered);
        dsp::powers_of(filtered, powers.data());
        for (const double power : powers)
            squared_powers += square(power);
        measured += static_cast<double>(count);
    }
    if (measured == 0)
        return sum;
    // Gaussian noise has a kurtosis of 2, which scatters by 2 / √chips: 0.044 for 2048 of them.
    constexpr double pulsed_kurtosis = 2.25;
    return {sum.per_tap / measured, sum.density / measured,
            squared_powers * measured > pulsed_kurtosis * square(sum.density)};
}

} // namespace gr::uwbphy::phy::mms
