#pragma once

#include "phy/frame_detector.h"
#include "sync/acquirer.h"

namespace gr::uwbphy::phy {

/// The coherent search and acquisition of one repeating symbol, for the detectors of all PHYs whose
/// SYNC field is that.
class repetition_detector
{
public:
    /// `wanted` must outlive it.
    repetition_detector(const sync::preamble& wanted, const reception& given);

    [[nodiscard]] search_grid grid() const;
    [[nodiscard]] dwell_result dwell(std::int64_t start);
    void begin_acquisition() { begin_acquisition(*found_); }

    /// The same two for a detection that travels between them, and as sync::acquirer::begin().
    [[nodiscard]] std::optional<sync::detection> detect(std::int64_t start)
    {
        return search_.dwell(samples_, start).found;
    }
    void begin_acquisition(const sync::detection& found,
                           std::optional<std::int64_t> rmarker_sample = {});

    using decoder_maker = std::function<std::unique_ptr<frame_decoder>(sync::acquisition)>;
    [[nodiscard]] std::optional<acquisition_outcome> acquire(const decoder_maker& make_decoder);
    [[nodiscard]] std::int64_t acquisition_place() const;

    [[nodiscard]] std::int64_t dwell_samples() const { return search_.dwell_samples(); }
    [[nodiscard]] int dwell_symbols() const { return search_.dwell_symbols(); }
    [[nodiscard]] sync::frame_sampler& sampler() { return sampler_; }

private:
    [[nodiscard]] std::optional<sync::acquirer::outcome> advance();

    dsp::sample_window& samples_;
    sync::preamble_search search_;
    sync::frame_sampler sampler_;
    sync::acquirer acquirer_;
    std::optional<sync::detection> found_;
    std::optional<std::int64_t> second_try_sample_;
    std::optional<sync::acquirer::outcome>
        first_outcome_; ///< while the second try waits for samples
};

} // namespace gr::uwbphy::phy
