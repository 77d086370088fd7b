#pragma once

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

namespace gr::uwbphy::blocks {

/// The scheduler stops a block without a last call once its input is used up, and by stop() its
/// neighbours may be gone. So a block with something to flush leaves one item unconsumed until the
/// input has ended, and asks for two until then.
class stream_end
{
public:
    explicit stream_end(const gr::block& owner) : owner_(owner) {}

    [[nodiscard]] int items_required() const { return upstream_done() ? 1 : 2; }

    /// Whether these items are the last of the stream.
    [[nodiscard]] bool are_last(int items) const
    {
        return upstream_done() && owner_.detail()->input(0)->items_available() == items;
    }

private:
    [[nodiscard]] bool upstream_done() const
    {
        return owner_.detail() && owner_.detail()->input(0)->done();
    }

    const gr::block& owner_;
};

} // namespace gr::uwbphy::blocks
