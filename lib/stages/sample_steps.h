#pragma once

#include "phy/preamble_format.h"
#include "rx/receive_loop.h"
#include "sync/acquirer.h"

#include <deque>

/// The three steps of the whole receiver, each on a stream of its own, for the stage blocks.
/// Nothing goes back from one to the one before, so none gets a second try at a frame.
namespace gr::uwbphy {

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

    void push(std::span<const sample> piece, bool is_last);

protected:
    /// Goes as far as the stream allows, and returns the first sample that it still needs.
    virtual std::int64_t run() = 0;

    [[nodiscard]] const phy::air_format& any_format() const { return *format_; }
    /// Throws input_error unless the shared search serves the PHY.
    [[nodiscard]] const phy::preamble_format& format() const
    {
        return phy::preamble_format::of(*format_);
    }
    [[nodiscard]] dsp::conditioned_stream& stream() { return stream_; }
    [[nodiscard]] const dsp::conditioned_stream& stream() const { return stream_; }
    /// Samples before this one are gone.
    [[nodiscard]] std::int64_t first_kept() const { return first_kept_; }

private:
    std::unique_ptr<const phy::air_format> format_;
    dsp::conditioned_stream stream_;
    std::int64_t first_kept_;
};

struct found_preamble {
    std::int64_t look; ///< the sample at which the look began
    sync::detection seen;
};

class search_step : public sample_step
{
public:
    search_step(const settings& options, double sample_rate_hz);

    /// No finding to come lies before this sample.
    [[nodiscard]] std::int64_t settled_until() const { return next_look_; }

    std::deque<found_preamble> found;

private:
    std::int64_t run() override;

    sync::preamble_search search_;
    std::int64_t next_look_ = 0;
};

struct found_sfd {
    sync::acquisition acquired;
    frame_report measured;           ///< as far as the preamble tells
    std::vector<std::int8_t> symbol; ///< that it was acquired with
};

class acquisition_step : public sample_step
{
public:
    acquisition_step(const settings& options, double sample_rate_hz);

    /// Before the samples from its look on.
    void expect(const found_preamble& preamble) { waiting_.push_back(preamble); }
    /// No RMARKER to come lies before this sample.
    [[nodiscard]] std::int64_t settled_until() const;

    std::deque<std::shared_ptr<const found_sfd>> found;

private:
    std::int64_t run() override;

    sync::frame_sampler sampler_;
    sync::acquirer acquirer_;
    std::deque<found_preamble> waiting_;
    std::int64_t next_look_ = 0;
    bool acquiring_ = false;
};

/// A step that gives the soft values of whole frames.
class soft_step : public sample_step
{
public:
    /// The one for the PHY of the options. Throws input_error.
    [[nodiscard]] static std::unique_ptr<soft_step> make(const settings& options,
                                                         double sample_rate_hz);

    soft_step(const settings& options, double sample_rate_hz);

    /// Before the samples from its RMARKER on. Throws input_error if it was acquired with other
    /// options, or too long ago.
    virtual void expect(const found_sfd& /*sfd*/) {}
    /// Ties a sample that is still to come to a radio's clock. A frame that a gap cuts is dropped.
    void set_time(time_base base);

    phy::link_state link;
    std::deque<phy::frame_decoder::outcome> found; ///< in order of their RMARKERs

protected:
    void conclude(phy::frame_decoder::outcome outcome);

private:
    double sample_rate_hz_;
    bool keeps_response_;
    double delay_s_;
    std::deque<time_base> clocks_;
    std::int64_t first_clock_sample_ = 0;
};

} // namespace gr::uwbphy
