#pragma once

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

#include <functional>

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

/// When a flowgraph is unlocked or started again, GNU Radio throws away the items and tags in its
/// buffers, and counts from 0. Before that, with all threads stopped, it calls check_topology().
/// From there this hands the unread input to `take`, for as long as that consumes some. `are_last`
/// is true if the stream has ended.
inline void
take_unread_input(gr::block& owner,
                  const std::function<void(const void* input, int items, bool are_last)>& take)
{
    if (!owner.detail() || owner.detail()->ninputs() == 0)
        return;
    gr::buffer_reader& reader = *owner.detail()->input(0);
    for (int before = 0; reader.items_available() > 0 && reader.items_available() != before;) {
        before = reader.items_available();
        take(reader.read_pointer(), before, reader.done());
    }
}

} // namespace gr::uwbphy::blocks
