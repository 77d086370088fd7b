#include "phy/oqpsk/oqpsk_decoder.h"

#include "core/units.h"
#include "mac/mac_header.h"

#include <algorithm>
#include <utility>

namespace gr::uwbphy::phy::oqpsk {
namespace {

/// Reads one frame's symbols in turn, and keeps the clock on them.
class symbol_reader
{
public:
    symbol_reader(sync::frame_sampler& sampler, const found_shr& shr)
        : sampler_(sampler), clock_(first_clock(sampler, shr)), mirror_(shr.mirror)
    {
        sample sum;
        for (std::size_t n = 0; n < shr_symbols.size(); ++n)
            sum += measure(static_cast<std::int64_t>(n), shr_symbols[n]).amplitude;
        amplitude_ = std::abs(sum) / shr_symbols.size();
        turn_ = std::conj(sum) / std::abs(sum);
        for (const unsigned symbol : shr_symbols) {
            if (measure(symbols_, std::nullopt).symbol != (symbol ^ mirror_))
                has_whole_shr_ = false;
            take(symbol);
        }
        shr_ep_n0_ = ep_n0();
    }

    [[nodiscard]] const sync::carrier_timing_tracker& clock() const { return clock_; }
    [[nodiscard]] bool is_mirrored() const { return mirror_ != 0; }
    [[nodiscard]] std::int64_t chip() const { return symbols_ * symbol_chips; }
    [[nodiscard]] bool can_read_octet() const
    {
        return sampler_.covers(clock_, chip() + 2 * symbol_chips + 1);
    }

    std::uint8_t read_octet()
    {
        const unsigned low = take(std::nullopt);
        return low | take(std::nullopt) << 4U;
    }

    /// Whether the last symbols were no more than the best of sixteen draws of noise.
    [[nodiscard]] bool has_faded() const { return recent_amplitude_ < 0.5 * amplitude_; }
    /// Whether every symbol of the SHR was there, and the rest fits as well as they do.
    [[nodiscard]] bool is_clean_throughout() const
    {
        constexpr double clean_enough = 30; // at which the radio's own faults begin to show
        return has_whole_shr_ && ep_n0() > 0.7 * std::min(shr_ep_n0_, clean_enough);
    }
    [[nodiscard]] double power() const
    {
        return square(amplitude_sum_ / static_cast<double>(symbols_));
    }
    [[nodiscard]] double ep_n0() const { return power() / noise(); }
    /// The RMS of the delay that a mean over so many chips leaves.
    [[nodiscard]] double deviation_chips(double chips) const
    {
        return std::sqrt(1 / (2 * ep_n0() * chips)) / rad_per_chip;
    }

private:
    static constexpr float flank = std::numbers::sqrt2_v<float> / 2;
    static constexpr double rad_per_chip = std::numbers::pi / 2;

    struct measurement {
        unsigned symbol;
        sample amplitude;
        double lateness; ///< in chips, times the amplitude
        double noise;    ///< in one chip, for I and Q together
    };

    static sync::carrier_timing_tracker first_clock(const sync::frame_sampler& sampler,
                                                    const found_shr& shr)
    {
        constexpr double cfo_deviation_hz = 300;
        constexpr double ppm_deviation = 30;
        const double ppm =
            std::clamp(shr.cfo_hz / sampler.nominal_rates().carrier_hz / per_ppm, -200.0, 200.0);
        return {sampler.nominal_rates(),
                shr.first_chip,
                {rmarker_chip / 2.0, shr.cfo_hz, cfo_deviation_hz, shr.mirror != 0 ? -ppm : ppm,
                 ppm_deviation}};
    }

    [[nodiscard]] double noise() const
    {
        return std::max(noise_sum_ / static_cast<double>(symbols_), 1e-6 * power());
    }

    measurement measure(std::int64_t index, std::optional<unsigned> known)
    {
        std::array<sample, symbol_taps + 1> taps;
        sampler_.read(clock_, index * symbol_taps - 1, taps);
        std::array<sample, symbol_chips> chips;
        symbol_signs real{};
        symbol_signs slope{};
        for (std::int64_t n = 0; n < symbol_chips; ++n) {
            const sample turn = n % 2 == 0 ? turn_ : turn_ * sample{0, -1};
            chips[n] = (taps[2 * n + 1] + flank * (taps[2 * n] + taps[2 * n + 2])) * turn / 2.0F;
            real[n] = chips[n].real();
            slope[n] = ((taps[2 * n + 2] - taps[2 * n]) * turn).real();
        }
        measurement found{known ? *known ^ mirror_ : likeliest_symbol(real), {}, 0, 0};
        const symbol_signs& signs = signs_of(found.symbol);
        for (std::int64_t n = 0; n < symbol_chips; ++n) {
            found.amplitude += signs[n] * chips[n] / float{symbol_chips};
            found.lateness += signs[n] * slope[n] / (2 * flank * rad_per_chip * symbol_chips);
        }
        for (std::int64_t n = 0; n < symbol_chips; ++n)
            found.noise +=
                2 * square(signs[n] * real[n] - found.amplitude.real()) / (symbol_chips - 1);
        return found;
    }

    unsigned take(std::optional<unsigned> known)
    {
        // The chips of the neighbouring symbols disturb the phase this much, however weak the noise
        // is.
        constexpr double neighbour_variance = 5e-4;
        constexpr double largest_step_chips = 0.5;
        constexpr double recent_weight = 0.25;
        const measurement found = measure(symbols_, known);
        const auto middle = static_cast<double>(2 * chip() + symbol_chips) / 2;
        ++symbols_;
        noise_sum_ += found.noise;
        amplitude_sum_ += found.amplitude.real();
        recent_amplitude_ += recent_weight * (found.amplitude.real() - recent_amplitude_);
        const double variance =
            noise() / (2 * symbol_chips * square(amplitude_)) + neighbour_variance;
        clock_.correct(
            {middle, std::arg(found.amplitude), variance,
             std::clamp(found.lateness / amplitude_, -largest_step_chips, largest_step_chips),
             variance / square(rad_per_chip)});
        return found.symbol ^ mirror_;
    }

    sync::frame_sampler& sampler_;
    sync::carrier_timing_tracker clock_;
    unsigned mirror_;
    sample turn_ = 1;
    double amplitude_ = 0; ///< of the SHR
    double shr_ep_n0_ = 0;
    bool has_whole_shr_ = true;
    std::int64_t symbols_ = 0;
    double noise_sum_ = 0;
    double amplitude_sum_ = 0;
    double recent_amplitude_ = 0;
};

class oqpsk_decoder : public frame_decoder
{
public:
    oqpsk_decoder(sync::frame_sampler& sampler, const found_shr& shr, const frame_mode& mode)
        : sampler_(sampler), fcs_(*mode.fcs), mode_(mode), reader_(sampler, shr)
    {
    }

    std::optional<outcome> advance() override
    {
        while (reader_.can_read_octet()) {
            if (length_)
                psdu_.push_back(reader_.read_octet());
            else
                length_ = reader_.read_octet() & longest_psdu_octets;
            const bool is_whole = psdu_.size() == *length_;
            // The best of sixteen symbols finds −13 dB in noise, and no frame decodes below −8 dB.
            constexpr double least_ep_n0 = 0.1;
            if (reader_.ep_n0() < least_ep_n0 && (is_whole || psdu_.size() > shr_symbols.size()))
                return outcome{verdict::no_header};
            if (is_whole && was_sent_to_its_end())
                return outcome{verdict::decoded, coding::check_fcs(psdu_, fcs_) != false, report()};
            if (is_whole || reader_.has_faded())
                return outcome{verdict::cut_short};
        }
        return std::nullopt;
    }

    [[nodiscard]] std::int64_t first_needed_sample() const override
    {
        return sampler_.first_sample_for(reader_.clock(), reader_.chip() - 1);
    }
    [[nodiscard]] std::int64_t reached_sample() const override
    {
        return reader_.clock().time_of(static_cast<double>(reader_.chip())).whole;
    }

private:
    /// Silence, a preamble and parts of many payloads read as zeros, whose CRC-16 is zero too.
    [[nodiscard]] bool was_sent_to_its_end() const
    {
        if (is_all_zeros(psdu_))
            return !reader_.has_faded() && reader_.is_clean_throughout();
        return !reader_.has_faded() || coding::check_fcs(psdu_, fcs_) == true;
    }

    [[nodiscard]] frame_report report() const
    {
        const sync::carrier_timing_tracker& clock = reader_.clock();
        frame_report frame;
        frame.psdu = psdu_;
        frame.fcs_ok = coding::check_fcs(psdu_, fcs_);
        frame.sample_rate_hz = sampler_.nominal_rates().sample_rate_hz;
        frame.rmarker = clock.time_of(rmarker_chip);
        frame.rmarker_deviation_s =
            reader_.deviation_chips(std::min<double>(static_cast<double>(reader_.chip()), 2000)) /
            chip_rate_hz;
        frame.mode = mode_;
        frame.mirrored = reader_.is_mirrored();
        if (frame.fcs_ok != false)
            frame.mac =
                mac::read_header(std::span{psdu_}.first(psdu_.size() - coding::fcs_octets(fcs_)));
        frame.ep_n0_db = db_from_power(reader_.ep_n0());
        frame.level_dbfs = db_from_power(reader_.power());
        frame.cfo_hz = clock.cfo_hz();
        frame.clock_ppm = clock.ppm();
        std::int64_t first = 0;
        for (const auto& [name, end] : {std::pair{"SYNC", preamble_symbols * symbol_chips},
                                        {"SFD", rmarker_chip},
                                        {"PHR", header_symbols * symbol_chips},
                                        {"data", reader_.chip()}})
            frame.fields.push_back({name,
                                    clock.time_of(static_cast<double>(std::exchange(first, end))),
                                    clock.time_of(static_cast<double>(end))});
        return frame;
    }

    const sync::frame_sampler& sampler_;
    fcs_kind fcs_;
    const frame_mode& mode_;
    symbol_reader reader_;
    std::optional<std::size_t> length_;
    octets psdu_;
};

} // namespace

std::unique_ptr<frame_decoder> make_decoder(sync::frame_sampler& sampler, const found_shr& shr,
                                            const frame_mode& mode)
{
    return std::make_unique<oqpsk_decoder>(sampler, shr, mode);
}

} // namespace gr::uwbphy::phy::oqpsk
