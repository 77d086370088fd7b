#include "phy/hrp/bpm_format.h"

#include "core/units.h"
#include "phy/hrp/bpm_coding.h"
#include "phy/hrp/bpm_decoder.h"
#include <gnuradio/uwbphy/core/error.h>

#include <fmt/core.h>

namespace gr::uwbphy::phy::hrp {
namespace {

class bpm_format : public air_format
{
public:
    bpm_format(const settings& options, double sample_rate_hz) : mode_(options, sample_rate_hz) {}

    [[nodiscard]] const std::vector<std::string>& warnings() const override
    {
        return mode_.warnings;
    }
    [[nodiscard]] const sync::preamble& preamble() const override { return mode_.preamble; }
    [[nodiscard]] conformance_rules rules() const override { return mode_.place.rules(); }
    [[nodiscard]] double lowest_sample_rate_hz() const override { return 491.52e6; }
    [[nodiscard]] std::size_t fcs_octets() const override { return coding::fcs_octets(mode_.fcs); }

    void check_payload_size(std::size_t payload_octets) const override
    {
        const std::size_t longest = longest_psdu_octets(mode_.header_kind);
        if (payload_octets <= longest - fcs_octets())
            return;
        const bool is_standard = mode_.header_kind == phr_kind::standard;
        throw input_error(fmt::format("a payload of {} octets and its FCS are too long for a PSDU "
                                      "of at most {}; shorten it{}",
                                      payload_octets, longest,
                                      is_standard ? ", or use --phr extended for up to 1023" : ""));
    }

    [[nodiscard]] frame_plan plan(std::span<const std::uint8_t> payload) const override
    {
        check_payload_size(payload.size());
        frame_plan plan = plan_shr(mode_.preamble);
        plan.psdu = coding::with_fcs(payload, mode_.fcs);
        const bit_vector coded = coded_bits(plan.psdu);
        const bit_span header = std::span{coded}.first(2 * phr_symbols);
        bpm_hopping hopping{mode_.scrambler, mode_.bursts_per_symbol};
        append_bursts(plan, hopping, header, header_rate());
        plan.end_field("PHR");
        append_bursts(plan, hopping, std::span{coded}.subspan(header.size()), data_rate());
        plan.end_field("data");
        return plan;
    }

    [[nodiscard]] std::unique_ptr<frame_decoder>
    make_decoder(sync::frame_sampler& sampler, sync::acquisition acquired) const override
    {
        return std::make_unique<bpm_decoder>(mode_, sampler, std::move(acquired));
    }

    [[nodiscard]] bool ideal_receiver_delivers(std::span<const std::uint8_t> payload,
                                               double ep_n0_db,
                                               random_source& random) const override
    {
        const octets psdu = coding::with_fcs(payload, mode_.fcs);
        const bit_vector coded = coded_bits(psdu);
        std::vector<coding::pair_metrics> symbols;
        for (std::size_t n = 0; n < coded.size() / 2; ++n) {
            const int pulses = (n < phr_symbols ? header_rate() : data_rate()).burst_chips;
            const double deviation = std::sqrt(pulses / (2 * power_from_db(ep_n0_db)));
            std::array sums{random.normal(deviation), random.normal(deviation)};
            sums[coded[2 * n]] += pulses * (1 - 2 * coded[2 * n + 1]);
            symbols.push_back(
                bpm_metrics(static_cast<float>(sums[0]), static_cast<float>(sums[1])));
        }
        return decode_bpm_bits(header_bits(psdu.size()), std::move(symbols),
                               data_rate().is_convolutional())
                   .psdu == psdu;
    }

private:
    [[nodiscard]] const bpm_rate& data_rate() const { return mode_.rates[mode_.rate_row]; }
    [[nodiscard]] const bpm_rate& header_rate() const
    {
        return mode_.rates[mode_.phr_row_for(mode_.rate_row)];
    }

    [[nodiscard]] bit_vector header_bits(std::size_t psdu_octets) const
    {
        return encode_phr(mode_.header_kind,
                          {mode_.rate_row, psdu_octets, mode_.ranging,
                           phr_duration(mode_.header_kind, mode_.preamble.fewest_symbols)});
    }

    [[nodiscard]] bit_vector coded_bits(const octets& psdu) const
    {
        return encode_bpm_bits(header_bits(psdu.size()), psdu, data_rate().is_convolutional());
    }

    static void append_bursts(frame_plan& plan, bpm_hopping& hopping, bit_span coded,
                              const bpm_rate& rate)
    {
        plan.chips.resize(plan.chips.size() +
                          coded.size() / 2 * hopping.symbol_chips(rate.burst_chips));
        for (std::size_t n = 0; n < coded.size(); n += 2) {
            const bpm_hopping::symbol symbol = hopping.next(rate.burst_chips);
            std::int64_t chip = plan.rmarker_chips.front() + symbol.burst_chip[coded[n]];
            for (const float sign : symbol.signs)
                plan.chips[chip++] = static_cast<std::int8_t>(coded[n + 1] == 0 ? sign : -sign);
        }
    }

    bpm_mode mode_;
};

} // namespace

std::unique_ptr<const air_format> make_bpm_format(const settings& options, double sample_rate_hz)
{
    return std::make_unique<const bpm_format>(options, sample_rate_hz);
}

} // namespace gr::uwbphy::phy::hrp
