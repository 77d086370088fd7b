#pragma once

#include "phy/mms/key_check.h"
#include "sync/toa_estimator.h"

namespace gr::uwbphy::phy::mms {

/// Makes a report of a packet's samples, or says why there is none.
class packet_decoder
{
public:
    /// `mode` must outlive it.
    packet_decoder(const mms_mode& mode, double sample_rate_hz,
                   const sync::toa_estimator_factory& make_toa);

    struct outcome {
        std::optional<frame_report> report = {};
        bool is_cut = false;
        /// After a cut, RSFs begin again so many milliseconds after the guess.
        std::optional<std::int64_t> resumes_at_slot = {};
    };
    [[nodiscard]] outcome decode(packet_samples& packet, link_state& link);

private:
    /// The packet in hand, as it is or with its spectrum mirrored.
    struct packet_view final : dsp::sample_window {
        [[nodiscard]] bool covers(std::int64_t /*end_index*/) const override { return true; }
        [[nodiscard]] std::span<const sample> read(std::int64_t first, std::int64_t count) override;

        dsp::sample_window* source = nullptr;
        bool is_mirrored = false;
        std::vector<sample> mirrored;
    };

    /// What one of those two gives.
    struct reading {
        outcome result = {};
        std::optional<std::int64_t> key = {};
        double pulse_energy = 0;
        bool is_beyond_doubt = false;

        [[nodiscard]] bool beats(const reading& other) const;
    };

    [[nodiscard]] reading read(packet_guess guess, bool is_mirrored, const link_state& link);
    [[nodiscard]] std::optional<std::int64_t> slot_after_gap(const combination& rsfs) const;
    [[nodiscard]] frame_report report_of(const packet_combiner& combiner, const combination& added,
                                         const key_verdict& key, const link_state& link);
    /// The mean over so many of the packet's fragments.
    [[nodiscard]] dsp::suppression suppression_in(const combination& added, int first,
                                                  int count) const;

    const mms_mode& mode_;
    packet_view samples_;
    fragment_reader reader_;
    std::shared_ptr<const sync::toa_estimator> toa_;
};

} // namespace gr::uwbphy::phy::mms
