#pragma once

#include "blocks/drop_log.h"

#include <deque>
#include <optional>
#include <span>

/// Frames as tagged streams. Each is gathered and given out whole inside its block, so none has to
/// fit a buffer, as it would for GNU Radio's own tagged-stream blocks.
namespace gr::uwbphy::blocks {

struct tagged_frame {
    std::vector<std::uint8_t> bytes;
    pmt::pmt_t tags; ///< those on its first item, without its length, as a dictionary

    template <typename Item>
    static tagged_frame of(const std::vector<Item>& items, pmt::pmt_t tags)
    {
        const auto* first = reinterpret_cast<const std::uint8_t*>(items.data());
        return {{first, first + items.size() * sizeof(Item)}, std::move(tags)};
    }
};

class frame_input
{
public:
    frame_input(gr::block& owner, drop_log& drops, std::size_t item_bytes)
        : owner_(owner), drops_(drops), item_bytes_(item_bytes)
    {
    }

    /// Consumes items up to the end of a frame, which it then gives.
    [[nodiscard]] std::optional<tagged_frame> read(const void* input, int items);
    /// For check_topology(): gathers what a restart of the flowgraph would throw away.
    void save_unread();
    /// Whether read() has a frame without any input.
    [[nodiscard]] bool has_saved() const { return !saved_.empty(); }
    /// For when the block stops: the frames that it holds, whole or not. One that the end of the
    /// stream has cut is dropped.
    [[nodiscard]] std::size_t waiting_frames();

private:
    [[nodiscard]] std::optional<tagged_frame> gather(const void* input, int items);
    void drop_unfinished();
    void begin(std::span<const gr::tag_t> tags);

    gr::block& owner_;
    drop_log& drops_;
    std::size_t item_bytes_;
    std::deque<tagged_frame> saved_;
    std::optional<tagged_frame> frame_;
    std::int64_t missing_items_ = 0;
    bool is_skipping_ = false;
};

class frame_output
{
public:
    frame_output(gr::block& owner, std::size_t item_bytes) : owner_(owner), item_bytes_(item_bytes)
    {
    }

    [[nodiscard]] bool is_idle() const { return written_bytes_ == bytes_.size(); }
    void begin(tagged_frame frame);
    [[nodiscard]] int write(void* output, int most_items);

private:
    gr::block& owner_;
    std::size_t item_bytes_;
    std::vector<std::uint8_t> bytes_;
    std::size_t written_bytes_ = 0;
};

/// block's own calls for tags are protected.
void add_tag(gr::block& owner, std::uint64_t offset, const pmt::pmt_t& key,
             const pmt::pmt_t& value);
/// Those of the next items of the input, in order.
[[nodiscard]] std::vector<gr::tag_t> tags_ahead(gr::block& owner, int items);

} // namespace gr::uwbphy::blocks
