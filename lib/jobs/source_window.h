#pragma once

#include "dsp/sample_window.h"
#include <gnuradio/uwbphy/jobs/transmitter_check.h>

namespace gr::uwbphy {

/// Any part of a recording, as it is but for a mirrored spectrum. It keeps a bounded run of
/// samples, and opens the source again to go back before that.
class source_window final : public dsp::sample_window
{
public:
    source_window(source_opener open, bool is_mirrored);

    [[nodiscard]] bool covers(std::int64_t end_index) const override;
    [[nodiscard]] std::span<const sample> read(std::int64_t first, std::int64_t count) override;

private:
    void reopen_at(std::int64_t first);
    void read_to(std::int64_t end);
    [[nodiscard]] std::int64_t kept_end() const { return kept_first_ + std::ssize(kept_); }

    source_opener open_;
    bool is_mirrored_;
    std::shared_ptr<sample_source> source_;
    std::optional<std::int64_t> length_;
    sample_view unread_; ///< the rest of the source's last piece
    std::vector<sample> kept_;
    std::int64_t kept_first_ = 0;
};

} // namespace gr::uwbphy
