#include "channel/wifi.h"

#include "channel/oscillator.h"
#include "core/units.h"
#include "dsp/filter_design.h"
#include "dsp/interpolator.h"
#include "dsp/vector_ops.h"
#include "kernels/kernels.h"

#include <algorithm>
#include <bit>

namespace gr::uwbphy::channel {
namespace {

/// The numerology of 802.11ax: symbols of 12.8 µs, and the shortest guard, of 0.8 µs.
constexpr double subcarrier_spacing_hz = 78125;
constexpr std::int64_t guards_per_symbol = 16;

/// A burst's length is uniform on a logarithmic scale between these. The shortest pause is a SIFS.
constexpr double shortest_burst_s = 50e-6;
constexpr double longest_burst_s = 2e-3;
constexpr double shortest_pause_s = 16e-6;
/// The power rises and falls within the usual transition time of 802.11's OFDM symbols.
constexpr double burst_ramp_s = 100e-9;

double mean_burst_s()
{
    return (longest_burst_s - shortest_burst_s) / std::log(longest_burst_s / shortest_burst_s);
}

/// The subcarriers in use, in rising order: a resource unit of 242 or 484 tones, or one of 996 in
/// each 80 MHz.
std::vector<int> used_subcarriers(int width_mhz)
{
    constexpr int segment_subcarriers = 1024;
    const int segments = std::max(width_mhz / 80, 1);
    const int innermost = width_mhz == 20 ? 2 : 3;
    const int outermost = width_mhz >= 80 ? 500 : 122 * width_mhz / 20;
    std::vector<int> used;
    for (int segment = 0; segment < segments; ++segment)
        for (int index = -outermost; index <= outermost; ++index)
            if (std::abs(index) >= innermost)
                used.push_back((2 * segment + 1 - segments) * segment_subcarriers / 2 + index);
    return used;
}

/// The spectrum of a network with unit power, against the frequency from its centre.
struct wifi_spectrum {
    explicit wifi_spectrum(int width_mhz)
        : width_hz(width_mhz * 1e6),
          subcarriers(used_subcarriers(width_mhz)),
          edge_hz((subcarriers.back() + 0.5) * subcarrier_spacing_hz),
          flat_density(1 / (static_cast<double>(subcarriers.size()) * subcarrier_spacing_hz))
    {
    }

    /// The mask is −20, −28 and −40 dBr at 0.5, 1 and 1.5 widths from the centre, and stays there
    /// (IEEE 802.11-10/1255r0). That the skirts lie 10 dB under it is an assumption.
    [[nodiscard]] double skirt_density(double from_centre_hz) const
    {
        constexpr double under_mask_db = 10;
        const double widths = std::clamp(std::abs(from_centre_hz) / width_hz, 0.5, 1.5);
        const double mask_db =
            widths < 1 ? std::lerp(-20, -28, 2 * widths - 1) : std::lerp(-28, -40, 2 * widths - 2);
        return flat_density * power_from_db(mask_db - under_mask_db);
    }

    [[nodiscard]] double density(double from_centre_hz) const
    {
        return skirt_density(from_centre_hz) +
               (std::abs(from_centre_hz) < edge_hz ? flat_density : 0);
    }

    double width_hz;
    std::vector<int> subcarriers;
    double edge_hz;      ///< of the outermost subcarrier
    double flat_density; ///< 0 dBr, per hertz
};

/// Random OFDM symbols with their cyclic prefixes, at a rate of twice the channel's width.
class ofdm_symbols final : public source
{
public:
    ofdm_symbols(const wifi_spectrum& shape, std::uint64_t seed)
        : source(bins_of(shape) + bins_of(shape) / guards_per_symbol),
          subcarriers_(shape.subcarriers),
          seed_(seed),
          inverse_(bins_of(shape), dsp::fft::direction::inverse)
    {
    }

private:
    static std::int64_t bins_of(const wifi_spectrum& shape)
    {
        return std::llround(2 * shape.width_hz / subcarrier_spacing_hz);
    }

    void make_block(std::int64_t first, std::span<sample> block) override
    {
        constexpr float mean_point_power = 42; // of 64-QAM on the odd numbers from −7 to 7
        const float unit =
            1 / std::sqrt(mean_point_power * static_cast<float>(subcarriers_.size()));
        const auto level = [&](std::uint64_t bits) {
            return unit * static_cast<float>(2 * static_cast<int>(bits & 7U) - 7);
        };
        random_source random = draws_at(seed_, first);
        const std::span bins = inverse_.input();
        for (const int subcarrier : subcarriers_) {
            const std::uint64_t bits = random();
            bins[subcarrier < 0 ? subcarrier + std::ssize(bins) : subcarrier] = {level(bits),
                                                                                 level(bits >> 3U)};
        }
        const std::span symbol = inverse_.run();
        const std::span prefix = symbol.last(block.size() - symbol.size());
        std::ranges::copy(symbol, std::ranges::copy(prefix, block.begin()).out);
    }

    std::vector<int> subcarriers_;
    std::uint64_t seed_;
    dsp::fft inverse_;
};

/// The symbols behind one filter that both takes their side lobes off at the channel's edges and
/// removes what would alias in the stream. Null if that leaves nothing.
std::unique_ptr<source> visible_symbols(const wifi_spectrum& shape, double offset_hz,
                                        double stream_rate_hz, std::uint64_t seed)
{
    constexpr double most_transition_share = 0.05; // of the stream's band, as in a radio's filter
    const double transition_hz =
        std::min(shape.width_hz / 2 - shape.edge_hz, most_transition_share * stream_rate_hz);
    const double lowest_hz = std::max(-shape.width_hz / 2, -stream_rate_hz / 2 - offset_hz);
    const double highest_hz = std::min(shape.width_hz / 2, stream_rate_hz / 2 - offset_hz);
    const double passed_hz = highest_hz - lowest_hz - transition_hz;
    if (passed_hz <= 0)
        return nullptr;
    const double rate_hz = 2 * shape.width_hz;
    std::vector<sample> taps = dsp::low_pass_taps(passed_hz / 2 / rate_hz, transition_hz / rate_hz);
    shift_frequency(taps, -std::ssize(taps) / 2, (lowest_hz + highest_hz) / 2 / rate_hz);
    return std::make_unique<filtered_source>(std::make_unique<ofdm_symbols>(shape, seed), taps);
}

/// The filter that gives white noise of unit variance the skirts' spectrum, by frequency sampling.
std::vector<sample> skirt_taps(const wifi_spectrum& shape, double offset_hz, double rate_hz)
{
    constexpr double bins_per_width = 32; // the slopes are then right to a few tenths of a decibel
    constexpr double fewest_bins = 512;   // keeps one edge of the sampled band apart from the other
    const auto size = static_cast<std::int64_t>(std::bit_ceil(static_cast<std::size_t>(
        std::max(bins_per_width * rate_hz / shape.width_hz, fewest_bins))));
    const auto bins = static_cast<double>(size);
    dsp::fft inverse(size, dsp::fft::direction::inverse);
    for (std::int64_t bin = -size / 2; bin < size / 2; ++bin) {
        const double density =
            shape.skirt_density(static_cast<double>(bin) * rate_hz / bins - offset_hz);
        inverse.input()[(bin + size) % size] = static_cast<float>(std::sqrt(density * rate_hz));
    }
    const std::span response = inverse.run();
    std::vector<sample> taps;
    for (std::int64_t n = 1 - size / 2; n < size / 2; ++n)
        taps.push_back(response[(n + size) % size] *
                       static_cast<float>(dsp::taper(2 * static_cast<double>(n) / bins) / bins));
    return taps;
}

/// Steps through the bursts of a network. Each pause is the shortest one plus an exponential time.
class burst_walk
{
public:
    burst_walk(double duty, std::uint64_t seed) : random_(seed)
    {
        constexpr double settling_bursts = 50; // so that time 0 is a random point of the traffic
        if (duty == 1)
            return;
        const double mean_period_s = mean_burst_s() / duty;
        mean_wait_s_ = mean_period_s - mean_burst_s() - shortest_pause_s;
        off_s_ = -settling_bursts * mean_period_s * random_.uniform(1, 2);
        advance();
    }

    [[nodiscard]] double on_s() const { return on_s_; }
    [[nodiscard]] double off_s() const { return off_s_; }

    void advance()
    {
        on_s_ = off_s_ + shortest_pause_s + mean_wait_s_ * random_.exponential(1);
        off_s_ = on_s_ + shortest_burst_s *
                             std::pow(longest_burst_s / shortest_burst_s, random_.uniform(0, 1));
    }

private:
    random_source random_;
    double mean_wait_s_ = 0;
    double on_s_ = -std::numeric_limits<double>::infinity();
    double off_s_ = std::numeric_limits<double>::infinity();
};

/// For a signal that fills half of its sample rate. The second taper puts the images far under the
/// skirts, and 1024 phases do the same for the rounding of positions.
dsp::interpolator half_band_interpolator()
{
    constexpr double half_span = 8;
    const auto response = [](double time) {
        return dsp::low_pass_response(time, 0.5, half_span) * dsp::taper(time / half_span);
    };
    return {response, half_span, 10};
}

/// The symbols are made by FFT at their own rate, filtered there, and interpolated to the stream's
/// rate. The skirts are noise that is shaped at the stream's rate. So neither can alias.
class wifi_source final : public source
{
public:
    wifi_source(const impairments& wanted, const wifi_spectrum& shape, random_source random)
        : rate_hz_(wanted.sample_rate_hz),
          offset_hz_(wanted.wifi->offset_hz),
          start_s_(wanted.origin_s + wanted.wifi->start_s),
          stop_s_(wanted.origin_s + wanted.wifi->stop_s),
          step_(2 * shape.width_hz / rate_hz_),
          first_position_(random.uniform(0, 1e6)), // anywhere in a symbol
          symbols_(visible_symbols(shape, offset_hz_, rate_hz_, random())),
          skirts_(std::make_unique<white_source>(random()),
                  skirt_taps(shape, offset_hz_, rate_hz_)),
          first_burst_(wanted.wifi->duty, random()),
          burst_(first_burst_)
    {
    }

private:
    void make_block(std::int64_t first, std::span<sample> block) override
    {
        const double from_s = static_cast<double>(first) / rate_hz_;
        const double to_s = from_s + static_cast<double>(block.size()) / rate_hz_;
        find_bursts(from_s, to_s);
        if (bursts_.empty())
            return;
        if (symbols_)
            read_symbols(first, block);
        skirts_.add_to(first, block);
        if (bursts_[0].first + burst_ramp_s < from_s && to_s < bursts_[0].second - burst_ramp_s)
            return;
        for (std::size_t n = 0; n < block.size(); ++n) {
            const double time_s = from_s + static_cast<double>(n) / rate_hz_;
            double envelope = 0;
            for (const auto& [on_s, off_s] : bursts_)
                envelope +=
                    std::clamp(std::min(time_s - on_s, off_s - time_s) / burst_ramp_s, 0., 1.);
            block[n] *= static_cast<float>(envelope);
        }
    }

    void find_bursts(double from_s, double to_s)
    {
        if (from_s < passed_s_) {
            burst_ = first_burst_;
            passed_s_ = -std::numeric_limits<double>::infinity();
        }
        for (; burst_.off_s() <= from_s; burst_.advance())
            passed_s_ = burst_.off_s();
        bursts_.clear();
        for (burst_walk next = burst_; next.on_s() < to_s; next.advance()) {
            const double on_s = std::max(next.on_s(), start_s_);
            const double off_s = std::min(next.off_s(), stop_s_);
            if (std::max(on_s, from_s) < std::min(off_s, to_s))
                bursts_.emplace_back(on_s, off_s);
        }
    }

    void read_symbols(std::int64_t first, std::span<sample> block)
    {
        const long double position = static_cast<long double>(first) * step_ + first_position_;
        const std::int64_t whole = std::llround(std::floor(position));
        const std::int64_t reach = interpolator_.reach();
        const std::span near = symbols_->read(
            whole - reach, ceil_to_int(static_cast<double>(block.size()) * step_) + 2 * reach + 1);
        interpolator_.read(&near[reach], static_cast<double>(position - whole), step_, block);
        shift_frequency(block, first, offset_hz_ / rate_hz_);
    }

    double rate_hz_;
    double offset_hz_;
    double start_s_;
    double stop_s_;
    double step_; ///< through the symbols' samples, for each of the stream's
    double first_position_;
    std::unique_ptr<source> symbols_;
    filtered_source skirts_;
    dsp::interpolator interpolator_ = half_band_interpolator();
    burst_walk first_burst_;
    burst_walk burst_;
    double passed_s_ = -std::numeric_limits<double>::infinity(); ///< the end of the burst before
    std::vector<std::pair<double, double>> bursts_; ///< the start and end of each in the block
};

} // namespace

double usual_wifi_offset_hz(int width_mhz)
{
    // The Wi-Fi channels 117, 115, 103, 111 and 95, from 20 MHz up. Channel n is at 5950 + 5 n MHz.
    constexpr std::array channels{117, 115, 103, 111, 95};
    constexpr double channel_5_hz = 6489.6e6;
    const int number = channels.at(std::countr_zero(static_cast<unsigned>(width_mhz / 20)));
    return (5950 + 5 * number) * 1e6 - channel_5_hz;
}

double highest_wifi_traffic_duty() { return mean_burst_s() / (mean_burst_s() + shortest_pause_s); }

std::unique_ptr<source> make_wifi(const impairments& wanted)
{
    return std::make_unique<wifi_source>(wanted, wifi_spectrum{wanted.wifi->width_mhz},
                                         random_source{wanted.seed, wifi_draws});
}

double whitening_loss_db(const impairments& wanted)
{
    const std::optional<wifi_network>& wifi = wanted.wifi;
    if (!wifi || wifi->duty < 1 || std::isfinite(wifi->start_s) || std::isfinite(wifi->stop_s))
        return 0;
    const wifi_spectrum shape{wifi->width_mhz};
    const double power_over_n0_hz = power_from_db(wifi->inr_db) * inr_band_hz;
    // A rate that holds the whole pulse, and bins that resolve the narrowest network.
    const double rate_hz = 1.5 * wanted.pulse->occupied_bandwidth_hz(0.999);
    constexpr std::int64_t size = 16384;
    dsp::fft transform{size};
    const std::span spectrum = transform.run(wanted.pulse->sampled_at(rate_hz).taps);
    double whitened = 0;
    for (std::int64_t bin = -size / 2; bin < size / 2; ++bin) {
        const double from_centre_hz = static_cast<double>(bin) * rate_hz / size - wifi->offset_hz;
        whitened += std::norm(spectrum[(bin + size) % size]) /
                    (1 + power_over_n0_hz * shape.density(from_centre_hz));
    }
    return db_from_power(dsp::energy(spectrum) / whitened);
}

} // namespace gr::uwbphy::channel
