#pragma once

#include "phy/air_format.h"
#include "tx/frame_notes.h"

#include <deque>

/// The steps of the whole receiver, each on a stream of its own, for the stage blocks. Each is a
/// frame synchroniser whose detector takes some of its findings from tags.
namespace gr::uwbphy {

struct sample_tag {
    std::int64_t sample;
    std::string key;
    frame_notes notes;
};

/// What the steps have in common. Indices count the stream's samples from 0.
class sample_step
{
public:
    /// Throws input_error.
    sample_step(const settings& options, double sample_rate_hz);
    virtual ~sample_step() = default;
    sample_step(const sample_step&) = delete;
    sample_step& operator=(const sample_step&) = delete;

    [[nodiscard]] const std::vector<std::string>& warnings() const { return format_->warnings(); }

    /// Takes a tag `preamble` or `sfd`, before its sample. Throws input_error if it is malformed.
    virtual void expect(const sample_tag& /*tag*/) {}
    void push(std::span<const sample> piece, bool is_last);

    phy::link_state link;
    std::vector<std::string> refusals; ///< for each tag that led to nothing, the reason

protected:
    /// Goes as far as the stream allows, and returns the first sample that it still needs.
    virtual std::int64_t run() = 0;

    [[nodiscard]] const phy::air_format& format() const { return *format_; }
    [[nodiscard]] const phy::reception& given() const { return given_; }

    receiver_counts counts;

private:
    settings options_;
    std::unique_ptr<const phy::air_format> format_;
    dsp::conditioned_stream stream_;
    phy::reception given_;
};

/// A step that finds places in the samples.
class tagging_step : public sample_step
{
public:
    using sample_step::sample_step;

    /// Both throw input_error.
    [[nodiscard]] static std::unique_ptr<tagging_step> for_preambles(const settings& options,
                                                                     double sample_rate_hz);
    [[nodiscard]] static std::unique_ptr<tagging_step> for_sfds(const settings& options,
                                                                double sample_rate_hz);

    /// No tag to come lies before this sample.
    [[nodiscard]] virtual std::int64_t settled_until() const = 0;

    std::vector<sample_tag> found;
};

/// A step that gives the soft values of whole frames.
class soft_step : public sample_step
{
public:
    /// The one for the PHY of the options. Throws input_error.
    [[nodiscard]] static std::unique_ptr<soft_step> make(const settings& options,
                                                         double sample_rate_hz);

    using sample_step::sample_step;

    /// Ties a sample that is still to come to a radio's clock. A frame that a gap cuts is dropped.
    void set_time(time_base base);

    std::vector<phy::frame_decoder::outcome> found; ///< in order of their RMARKERs

protected:
    void conclude(phy::frame_decoder::outcome outcome);

private:
    std::deque<time_base> clocks_;
    std::int64_t first_clock_sample_ = 0;
};

} // namespace gr::uwbphy
