#pragma once

#include <gnuradio/uwbphy/core/report.h>
#include <gnuradio/uwbphy/core/samples.h>

#include <cstdint>
#include <limits>
#include <span>

namespace gr::uwbphy {

/// Seeded draws (SplitMix64). The distributions of the standard library are avoided, since they
/// differ from one library to the next.
class random_source
{
public:
    using result_type = std::uint64_t;

    /// Different `stream`s of one seed are independent.
    explicit random_source(std::uint64_t seed, std::uint64_t stream = 0) : state_(seed)
    {
        state_ = (*this)() + stream;
        state_ = (*this)();
    }

    static constexpr result_type min() { return 0; }
    static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }

    result_type operator()()
    {
        std::uint64_t mixed = state_ += 0x9e3779b97f4a7c15U;
        mixed = (mixed ^ (mixed >> 30U)) * 0xbf58476d1ce4e5b9U;
        mixed = (mixed ^ (mixed >> 27U)) * 0x94d049bb133111ebU;
        return mixed ^ (mixed >> 31U);
    }

    [[nodiscard]] double uniform(double low, double high);
    [[nodiscard]] double normal(double deviation);
    [[nodiscard]] double exponential(double rate);
    [[nodiscard]] octets payload(std::size_t size);

private:
    std::uint64_t state_;
};

} // namespace gr::uwbphy
