#pragma once

#include <gnuradio/uwbphy/io/sample_source.h>
#include <gnuradio/uwbphy/jobs/spectrum_history.h>

namespace gr::uwbphy {

/// Passes a source on, and gives spectrograms of it, whichever jobs decode it. A file is read again
/// for each. The spectra of a pipe or a radio must be kept as it is read.
class spectrum_tap final : public sample_source
{
public:
    explicit spectrum_tap(std::shared_ptr<sample_source> source) : source_(std::move(source)) {}

    /// Which samples the spectrograms show, by their positions, and how.
    struct view {
        std::int64_t first;
        std::int64_t end;
        stream_centre centre;
        bool mirrored;
    };
    /// From the next piece on; with nothing, it forgets them.
    void keep(std::optional<spectrum_history::reach> kept, const view& shown);
    /// As spectrum_history's. Throws io_error.
    [[nodiscard]] spectrogram part(std::optional<double> start_s, double duration_s,
                                   const view& shown) const;

    [[nodiscard]] sample_view read() override;

    [[nodiscard]] const recording_info& info() const override { return source_->info(); }
    [[nodiscard]] const std::vector<std::string>& warnings() const override
    {
        return source_->warnings();
    }
    [[nodiscard]] std::int64_t position() const override { return source_->position(); }
    [[nodiscard]] bool ended() const override { return source_->ended(); }
    [[nodiscard]] std::optional<radio_time> piece_time() const override
    {
        return source_->piece_time();
    }
    [[nodiscard]] bool is_live() const override { return source_->is_live(); }
    [[nodiscard]] std::vector<time_base> known_times() const override
    {
        return source_->known_times();
    }
    void rewind_to(std::int64_t position) override { source_->rewind_to(position); }
    [[nodiscard]] std::unique_ptr<sample_source> reopened_at(std::int64_t position) const override
    {
        return source_->reopened_at(position);
    }

private:
    [[nodiscard]] std::int64_t position_at(double time_s, const view& shown) const;

    std::shared_ptr<sample_source> source_;
    time_base clock_; ///< by the source's positions
    std::optional<spectrum_history> history_;
    view kept_view_ = {};
};

} // namespace gr::uwbphy
