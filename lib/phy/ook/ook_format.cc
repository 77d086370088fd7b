#include "phy/ook/ook_format.h"

#include "core/units.h"
#include "phy/hrp/hrp_format.h"
#include "phy/hrp/rs_k3_stream.h"
#include "phy/hrp/tables.h"
#include "phy/ook/chip_likelihoods.h"
#include "phy/ook/ook_decoder.h"
#include "phy/sample_rates.h"
#include <fmt/core.h>

namespace gr::uwbphy::phy::ook {
namespace {

class ook_format : public coded_format, on_off_reception
{
public:
    ook_format(const settings& options, double sample_rate_hz)
        : mode_(options, sample_rate_hz), sample_rate_hz_(sample_rate_hz)
    {
    }

    [[nodiscard]] const std::vector<std::string>& warnings() const override
    {
        return mode_.warnings;
    }
    [[nodiscard]] const sync::preamble& preamble() const override { return mode_.sent; }
    [[nodiscard]] conformance_rules rules() const override
    {
        // Any pulse that keeps to the band plan will do, and the text sets no clock tolerance.
        conformance_rules rules;
        rules.reference_duration_s = mode_.place.channel_duration_s;
        mode_.place.apply_pac_plan(rules);
        rules.field_level_db = {level_tolerance_db, "802.15.8, 11.3; the tolerance is ours"};
        rules.frame_source = "802.15.8, 11.3";
        rules.sync_symbol_chips = mode_.sent.period_chips();
        rules.sync_lengths.assign(sync_lengths.begin(), sync_lengths.end());
        return rules;
    }
    [[nodiscard]] double lowest_sample_rate_hz() const override
    {
        return mode_.received.from_power ? lowest_envelope_rate_hz : lowest_wideband_rate_hz;
    }
    [[nodiscard]] double channel_width_hz() const override { return mode_.place.width_hz(); }
    [[nodiscard]] std::int64_t counts_per_s() const override { return ook::counts_per_s; }
    [[nodiscard]] fcs_kind fcs() const override { return mode_.fcs; }
    [[nodiscard]] bool carries_data() const override { return true; }

    void check_payload_size(std::size_t payload_octets) const override
    {
        check_psdu_fits(payload_octets, fcs_octets(), hrp::longest_psdu_octets(mode_.header_kind),
                        hrp::way_to_longer_psdu(mode_.header_kind));
    }

    [[nodiscard]] const frame_coder& coder() const override { return mode_; }

    [[nodiscard]] frame_plan modulate(bit_span coded, std::span<const std::uint8_t> /*psdu*/,
                                      std::int64_t /*frame_number*/) const override
    {
        frame_plan planned;
        planned.chip_rate_hz = chip_rate_hz;
        planned.pulse = mode_.sent.pulse;
        std::vector<std::int8_t>& chips = planned.chips;
        for (int symbol = 0; symbol < mode_.sent.fewest_symbols; ++symbol)
            chips.insert(chips.end(), mode_.sent.symbol.begin(), mode_.sent.symbol.end());
        planned.end_field("SYNC");
        for (const std::int8_t chip : mode_.sent.symbol)
            chips.push_back(chip == 0 ? 1 : 0);
        planned.end_field("SFD");
        planned.rmarker_chips = {std::ssize(chips)};
        const auto append = [&](const char* name, bit_span bits, unsigned rate_row) {
            for (const std::uint8_t bit : bits)
                chips.insert(chips.end(), chips_per_bit(rate_row), static_cast<std::int8_t>(bit));
            planned.end_field(name);
        };
        append("PHR", coded.first(header_coded_bits), 0);
        append("data", coded.subspan(header_coded_bits), mode_.rate_row);
        return planned;
    }

    [[nodiscard]] std::unique_ptr<frame_detector>
    make_detector(const reception& given, frame_decoder::depth wanted) const override
    {
        return make_on_off_detector(*this, given, wanted);
    }

    /// It knows all but the pulses' signs. The ideal energy detector takes the likelihood of each
    /// sample's size.
    [[nodiscard]] bool ideal_receiver_delivers(std::span<const std::uint8_t> payload,
                                               double ep_n0_db,
                                               random_source& random) const override
    {
        const frame_plan sent = plan(payload, 0);
        const auto variance = static_cast<float>(1 / power_from_db(ep_n0_db));
        const double deviation = std::sqrt(variance / 2);
        const dsp::pulse shape = mode_.sent.pulse->fitted_to(sample_rate_hz_);
        std::vector<float> nats;
        for (const std::int8_t chip : std::span{sent.chips}.subspan(sent.rmarker_chips.front()))
            nats.push_back(
                mode_.received.from_power
                    ? nats_from_power(shape, chip != 0, variance, random)
                    : nats_in_phase(static_cast<float>(chip + random.normal(deviation)), variance));
        const bit_vector header = mode_.header_bits(sent.psdu.size());
        return hrp::decode_rs_psdu(mode_.deconvolve(header, soft_bits_from(nats, mode_.rate_row)))
                   .psdu == sent.psdu;
    }

private:
    [[nodiscard]] const sync::on_off_preamble& shr() const override { return mode_.received; }

    [[nodiscard]] std::unique_ptr<frame_decoder>
    make_decoder(sync::frame_sampler& sampler, sync::on_off_acquisition acquired,
                 frame_decoder::depth wanted) const override
    {
        return make_ook_decoder(mode_, sampler, std::move(acquired), wanted);
    }

    [[nodiscard]] float nats_from_power(const dsp::pulse& shape, bool has_pulse, float variance,
                                        random_source& random) const
    {
        constexpr float least_size = 0.05F;
        const double deviation = std::sqrt(variance / 2);
        const double step_s = 1 / sample_rate_hz_;
        const double first_s = shape.start_s() + random.uniform(0, step_s);
        float nats = 0;
        for (int n = 0; first_s + n * step_s < shape.end_s(); ++n) {
            const auto size =
                static_cast<float>(std::sqrt(std::norm(shape.at(first_s + n * step_s)) * step_s));
            if (size > least_size)
                nats += nats_in_any_phase(
                    static_cast<float>(std::hypot((has_pulse ? size : 0) + random.normal(deviation),
                                                  random.normal(deviation))),
                    variance, size);
        }
        return nats;
    }

    ook_mode mode_;
    double sample_rate_hz_;
};

std::string ook_advice(const receiver_counts& counts, const settings& options)
{
    const std::string code = fmt::format("--preamble-id {}", options->preamble_id());
    if (std::optional<std::string> advice = hrp::advice_on_frames(counts, options, code))
        return *advice;
    if (counts.sfds > 0)
        return "An SFD was found, but no header after it. Try another --phr.";
    return fmt::format("No whole OOK preamble with {} was found. Try another preamble, or --psr 8 "
                       "for short ones; check the sample rate and the radio's frequency.",
                       code);
}

} // namespace

descriptor ook_descriptor()
{
    descriptor own = hrp::on_hrp_channels(phy_kind::ook);
    own.make_format = make_format_as<ook_format>;
    own.has_preamble = [](const settings& options, const frame_mode& frame) {
        return frame.phy == phy_kind::ook && frame.preamble_id == options->preamble_id();
    };
    own.advice = ook_advice;
    own.make_scan_detector = make_scan_detector;
    own.longest_frame_s = [](const settings& /*options*/) { return 0.17; };
    own.modulator = coding_step::ook_modulator;
    own.least_psr = sync_lengths.front();
    own.has_energy_detector = true;
    return own;
}

} // namespace gr::uwbphy::phy::ook
