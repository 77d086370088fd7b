#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace gr::uwbphy::coding {

/// The convolutional interleaver of DS-UWB (1.4.2), which is filled before it runs and emptied
/// afterwards.
class interleaver
{
public:
    struct shape {
        std::size_t rows;
        std::size_t step; ///< each row is so much longer than the one before

        /// A shorter input cannot be interleaved.
        [[nodiscard]] constexpr std::size_t capacity() const
        {
            return rows * (rows - 1) * step / 2;
        }
        [[nodiscard]] constexpr std::size_t padded(std::size_t items) const
        {
            return capacity() + (items - capacity() + rows - 1) / rows * rows;
        }
    };

    /// For so many items, which fill it at least.
    interleaver(shape layout, std::size_t items);

    /// With the zeros that pad it.
    template <typename Item>
    [[nodiscard]] std::vector<Item> mixed(const std::vector<Item>& items) const
    {
        std::vector<Item> out(sources_.size());
        for (std::size_t n = 0; n < out.size(); ++n)
            out[n] = sources_[n] < items_ ? items[sources_[n]] : Item{};
        return out;
    }

    template <typename Item>
    [[nodiscard]] std::vector<Item> unmixed(std::span<const Item> items) const
    {
        std::vector<Item> out(sources_.size());
        for (std::size_t n = 0; n < out.size(); ++n)
            out[sources_[n]] = items[n];
        out.resize(items_);
        return out;
    }

private:
    std::size_t items_;
    std::vector<std::uint32_t> sources_; ///< of each output
};

} // namespace gr::uwbphy::coding
