#include "phy/mms/fragments.h"

#include "core/units.h"
#include "dsp/fft.h"
#include "dsp/vector_ops.h"
#include "phy/mms/mms_mode.h"
#include "sync/burst_reader.h"
#include <gnuradio/uwbphy/core/options.h>

#include <array>
#include <numeric>

namespace gr::uwbphy::phy::mms {
namespace {

using hrp::known_symbol;

constexpr std::int64_t half_elements = sequence_length / 2;
constexpr std::int64_t half_chips = half_elements * pulse_spacing_chips;

/// `signs` as the option `mmrs` takes them.
known_symbol mms_symbol(const std::string& signs, std::int64_t gap)
{
    const frame_mode name{.mmrs = signs, .gap = gap};
    return {.chips = symbol_code_of(settings{}.with(name)).symbol(), .in_fragments = name};
}

/// The 128 places of a symbol's pulses that have the most energy.
std::vector<sample> strongest_elements(std::span<const sample> fold)
{
    const std::int64_t half_period = std::ssize(fold) / 2;
    const auto elements_from = [&](std::int64_t first) {
        std::vector<sample> elements;
        for (const std::int64_t start : {first, first + half_period})
            for (std::int64_t chip = 0; chip < half_chips; chip += pulse_spacing_chips)
                elements.push_back(fold[(start + chip) % fold.size()]);
        return elements;
    };
    std::vector<float> powers(2 * half_period);
    for (std::int64_t chip = 0; chip < half_period; ++chip)
        powers[chip] = powers[chip + half_period] =
            std::norm(fold[chip]) + std::norm(fold[chip + half_period]);
    std::vector<float> sums(half_period);
    for (std::int64_t chip = 0; chip < half_chips; chip += pulse_spacing_chips)
        std::transform(sums.begin(), sums.end(), &powers[chip], sums.begin(), std::plus{});
    return elements_from(std::max_element(sums.begin(), sums.end()) - sums.begin());
}

/// With the first sign positive, since the carrier's phase hides it.
std::string signs_of(std::span<const float> values)
{
    std::string signs;
    for (const float value : values)
        signs += (value < 0) == (values.front() < 0) ? '+' : '-';
    return signs;
}

std::vector<float> elements_of(const known_symbol& symbol)
{
    std::vector<float> elements;
    std::copy_if(symbol.chips.begin(), symbol.chips.end(), std::back_inserter(elements),
                 [](std::int8_t chip) { return chip != 0; });
    return elements;
}

std::vector<float> with_halves_swapped(std::vector<float> elements)
{
    std::rotate(elements.begin(), elements.begin() + half_elements, elements.end());
    return elements;
}

/// Four sums of a fragment's symbols, each of other symbols, so that their noise is independent.
using symbol_sums = std::array<std::vector<sample>, 4>;

/// Over how many values the energy is spread: (Σ|x|²)² / Σ|x|⁴. Each power is taken as the product
/// of two sums, to which noise adds nothing on average.
double spread_of(const symbol_sums& sums)
{
    double energy = 0;
    double squares = 0;
    for (std::size_t n = 0; n < sums[0].size(); ++n) {
        const double first = (sums[0][n] * std::conj(sums[1][n])).real();
        const double second = (sums[2][n] * std::conj(sums[3][n])).real();
        energy += (first + second) / 2;
        squares += first * second;
    }
    return squares > 0 ? square(energy) / squares : static_cast<double>(sums[0].size());
}

/// An unmodulated pulse train repeats at a symbol's period too. With P pulses in N taps it has N /
/// P spectral lines, so the product of its spreads in time and in frequency is about N, the least
/// that any signal has. A spreading sequence of 64 pulses or more fills the band as well, and has
/// over 12 N.
bool is_pulse_train(symbol_sums sums)
{
    constexpr double most_product_per_tap = 4;
    const double in_time = spread_of(sums);
    dsp::fft spectrum{sums[0].size()};
    for (std::vector<sample>& sum : sums) {
        std::copy(sum.begin(), sum.end(), spectrum.input().begin());
        const std::span lines = spectrum.run();
        sum.assign(lines.begin(), lines.end());
    }
    return in_time * spread_of(sums) < most_product_per_tap * static_cast<double>(sums[0].size());
}

class fragment_decoder : public frame_decoder
{
public:
    fragment_decoder(const known_symbol& symbol, sync::frame_sampler& sampler,
                     sync::acquisition acquired, const dsp::conditioned_stream& stream)
        : symbol_(symbol),
          sampler_(sampler),
          acquired_(std::move(acquired)),
          stream_(stream),
          reader_(sampler, acquired_)
    {
    }

    std::optional<outcome> advance() override
    {
        constexpr std::int64_t fewest_symbols = 14;
        const bool is_shr = !acquired_.sfd.factors.empty();
        if (symbol_.in_fragments.empty() || (is_shr && symbol_.uses.empty()) ||
            acquired_.sync_symbols < fewest_symbols)
            return outcome{verdict::no_header};
        const std::optional<bool> is_alone = ends_in_silence();
        if (!is_alone)
            return std::nullopt;
        if (!*is_alone || (!is_shr && is_pulse_train(last_symbols())))
            return outcome{verdict::no_header};

        frame_mode mode = symbol_.in_fragments.with({.phy = phy_kind::mms});
        std::int64_t first_chip = acquired_.sync_chip;
        std::int64_t symbols = acquired_.sync_symbols;
        if (mode.mmrs && mode.mmrs != "stand-in")
            read_sequence(*mode.mmrs, first_chip);
        if (is_shr) {
            mode.sfd = acquired_.sfd.kind;
            mode.psr = hrp::nominal_sync_length(symbols);
        } else {
            for (const int listed : listed_msrs)
                symbols = std::abs(symbols - listed) <= 2 ? listed : symbols;
            // A SYNC field that broke off looks the same.
            if (!symbol_.uses.empty() &&
                std::count(listed_msrs.begin(), listed_msrs.end(), symbols) == 0)
                return outcome{verdict::no_header};
            mode.msr = symbols;
        }
        return outcome{verdict::decoded, true, report_of(mode, is_shr ? "SHR" : "RSF", first_chip),
                       false};
    }

    [[nodiscard]] std::int64_t first_needed_sample() const override
    {
        return reader_.first_sample_for(0);
    }

private:
    std::optional<bool> ends_in_silence()
    {
        constexpr std::int64_t chips = 4096;
        const std::int64_t first = std::ssize(symbol_.chips);
        if (!reader_.begin_stretch(first, first + chips))
            return std::nullopt;
        const double power = power_without_a_spike(first, chips);
        const bool was_cut =
            stream_.closed() && reader_.first_sample_for(3 * first) > stream_.end();
        constexpr double sparsest_data = 1.0 / 32;
        return !was_cut && power < 1.15 * reader_.filter().pulse_variance + sparsest_data / 2;
    }

    /// The mean at the matched filter. One spike may lie in two pieces; more of them are a signal.
    double power_without_a_spike(std::int64_t first_chip, std::int64_t chips)
    {
        constexpr std::int64_t piece_chips = 256;
        const double spike_power = 64 * (1 + reader_.filter().pulse_variance);
        double energy = 0;
        std::int64_t spiked_pieces = 0;
        for (std::int64_t start = first_chip; start < first_chip + chips; start += piece_chips) {
            double piece = 0;
            double peak = 0;
            for (std::int64_t chip = start; chip < start + piece_chips; ++chip) {
                const double power = std::norm(reader_.read(chip, sync::one_pulse).amplitude);
                piece += power;
                peak = std::max(peak, power);
            }
            if (peak > spike_power && spiked_pieces < 2)
                ++spiked_pieces;
            else
                energy += piece;
        }
        return energy / static_cast<double>(chips - spiked_pieces * piece_chips);
    }

    symbol_sums last_symbols()
    {
        constexpr std::int64_t most_symbols = 32;
        std::vector<sample> taps(acquired_.channel.response.size());
        symbol_sums sums;
        sums.fill(taps);
        for (std::int64_t back = round_down(std::min(acquired_.sync_symbols, most_symbols), 4);
             back > 0; --back) {
            reader_.read_taps(-back * std::ssize(taps), taps);
            kernels::add_scaled(taps.data(), 1, sums[back % 4]);
        }
        return sums;
    }

    /// The search may have seen few symbols. The matched filter was made with their signs and would
    /// bear a wrong one out, so this takes the strongest tap alone.
    std::vector<float> measure_elements()
    {
        constexpr std::int64_t most_symbols = 32;
        const sync::channel_estimate& channel = acquired_.channel;
        const auto peak = std::max_element(
            channel.response.begin(), channel.response.end(),
            [](sample left, sample right) { return std::norm(left) < std::norm(right); });
        std::vector<sample> taps(channel.response.size());
        std::vector<float> sums(sequence_length);
        for (std::int64_t back = std::min(acquired_.sync_symbols, most_symbols); back > 0; --back) {
            reader_.read_taps(
                peak - channel.response.begin() - channel.zero_tap - back * std::ssize(taps), taps);
            auto sum = sums.begin();
            for (std::size_t chip = 0; chip < symbol_.chips.size(); ++chip)
                if (symbol_.chips[chip] != 0)
                    *sum++ += (taps[chip * sampler_.taps_per_chip()] * std::conj(*peak)).real();
        }
        return sums;
    }

    /// The fragment ends with its second half. If that was taken for the first, the end that the
    /// preamble tracker has found is off by half a symbol, one way or the other.
    void read_sequence(std::string& signs, std::int64_t& first_chip)
    {
        const std::vector<float> elements = elements_of(symbol_);
        const std::vector<float> measured = measure_elements();
        signs = signs_of(measured);
        const std::int64_t half_period = std::ssize(symbol_.chips) / 2;
        const auto is_there = [&](std::int64_t chip, std::int64_t first_element) {
            return reader_.begin_stretch(chip, chip + half_chips) &&
                   reader_.read(chip, std::span{elements}.subspan(first_element, half_elements),
                                pulse_spacing_chips)
                           .amplitude.real() > 0.5F;
        };
        const bool ends_early = !is_there(-half_period, half_elements);
        if (!ends_early && !is_there(0, 0))
            return;
        signs = signs_of(with_halves_swapped(measured));
        const std::int64_t shift = ends_early ? -1 : 1;
        // The other end is as unsure, and every listed count is even.
        first_chip += (acquired_.sync_symbols % 2 == 0 ? shift : -shift) * half_period;
    }

    [[nodiscard]] frame_report report_of(const frame_mode& mode, const char* field,
                                         std::int64_t first_chip) const
    {
        const auto first_pulse = std::find_if(symbol_.chips.begin(), symbol_.chips.end(),
                                              [](std::int8_t chip) { return chip != 0; });
        sync::acquisition placed = acquired_;
        placed.rmarker_chip = first_chip + (first_pulse - symbol_.chips.begin());
        frame_report report = measured_report(
            placed, acquired_.clock, sampler_,
            std::array{planned_field{field, first_chip - placed.rmarker_chip,
                                     acquired_.rmarker_chip - placed.rmarker_chip}});
        report.fields = {report.fields.back()};
        report.mode = mode;
        return report;
    }

    const known_symbol& symbol_;
    sync::frame_sampler& sampler_;
    sync::acquisition acquired_;
    const dsp::conditioned_stream& stream_;
    sync::burst_reader reader_;
};

/// It reads the signs off the strongest path, and the sequence's halves may be swapped.
std::optional<known_symbol> read_mms_symbol(std::span<const std::vector<sample>> folds)
{
    const std::int64_t gap_chips = std::ssize(folds.front()) / 2 - half_chips;
    if (gap_chips <= 0 || gap_chips > half_chips ||
        folds.front().size() % (2 * pulse_spacing_chips) != 0)
        return std::nullopt;
    double best_clarity = 0.88; // the mean size over the RMS; then few signs are wrong
    std::vector<float> best;
    for (const std::vector<sample>& fold : folds) {
        const std::vector<sample> elements = strongest_elements(fold);
        const sample squares =
            std::inner_product(elements.begin(), elements.end(), elements.begin(), sample{});
        std::vector<float> values;
        double sizes = 0;
        for (const sample element : elements) {
            values.push_back((element * std::polar(1.0F, -std::arg(squares) / 2)).real());
            sizes += std::abs(values.back());
        }
        if (const double clarity = sizes / std::sqrt(sequence_length * dsp::energy(elements));
            clarity > best_clarity) {
            best_clarity = clarity;
            best = values;
        }
    }
    if (best.empty())
        return std::nullopt;
    const std::int64_t gap = gap_chips / pulse_spacing_chips;
    known_symbol stand_in = mms_symbol("stand-in", gap);
    for (const std::vector<float>& order : {best, with_halves_swapped(best)})
        if (square(dsp::correlate(order.data(), elements_of(stand_in))) >
            0.6 * sequence_length * dsp::correlate(order.data(), order))
            return stand_in;
    return mms_symbol(signs_of(best), gap);
}

std::unique_ptr<frame_decoder> make_fragment_decoder(const known_symbol& symbol,
                                                     sync::frame_sampler& sampler,
                                                     sync::acquisition acquired,
                                                     const reception& given)
{
    return std::make_unique<fragment_decoder>(symbol, sampler, std::move(acquired), given.stream);
}

} // namespace

const hrp::fragment_hooks& fragment_search()
{
    static const hrp::fragment_hooks hooks = [] {
        hrp::fragment_hooks own{{}, read_mms_symbol, make_fragment_decoder};
        for (int gap = 0; gap <= option_of(&typed_options::gap).maximum; ++gap)
            own.symbols.push_back(mms_symbol("stand-in", gap));
        return own;
    }();
    return hooks;
}

} // namespace gr::uwbphy::phy::mms
