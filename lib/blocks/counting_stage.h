#pragma once

#include "blocks/drop_log.h"
#include <gnuradio/io_signature.h>
#include <gnuradio/uwbphy/stages.h>

namespace gr::uwbphy::blocks {

/// One stream of items of this size, or none for 0.
[[nodiscard]] inline gr::io_signature::sptr stream_of(std::size_t item_bytes)
{
    const int streams = item_bytes > 0 ? 1 : 0;
    return gr::io_signature::make(streams, streams, static_cast<int>(item_bytes));
}

/// The counts of a `Stage`, which is stage or frame_stage.
template <typename Stage>
class counting_stage : public Stage
{
public:
    [[nodiscard]] std::int64_t frames_passed() const override { return passed; }
    [[nodiscard]] std::int64_t frames_dropped() const override { return drops.count(); }

    bool start() override
    {
        drops.start();
        return true;
    }

    bool stop() override
    {
        drops.stop(waiting_frames());
        return true;
    }

protected:
    [[nodiscard]] virtual std::size_t waiting_frames() { return 0; }

    std::atomic<std::int64_t> passed = 0;
    drop_log drops{*this, this->d_logger};
};

} // namespace gr::uwbphy::blocks
