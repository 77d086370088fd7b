#pragma once

#include <complex>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace gr::uwbphy {

using sample = std::complex<float>;

/// An instant, in samples from the start of the stream. A double alone would lose picoseconds
/// after an hour.
struct sample_time {
    std::int64_t whole = 0;
    double fraction = 0; ///< in [0, 1)

    [[nodiscard]] sample_time operator+(double samples) const;
    [[nodiscard]] long double seconds(double sample_rate_hz) const;
    bool operator==(const sample_time&) const = default;
};

/// How one sample is stored: I, then Q, or one real value. Integers span the full scale of ±1.
struct sample_format {
    enum class component { f64, f32, i32, u32, i16, u16, i8, u8 };

    component type = component::f32;
    bool big_endian = false;
    bool is_real = false;
    int channels = 1; ///< with several, a sample is a row that has one of each

    /// Takes SigMF's names (`ci16_le`), with or without the byte order, and the usual file
    /// extensions (`sc16`, `cfile`). Nothing for any other name.
    [[nodiscard]] static std::optional<sample_format> find(std::string_view name);
    /// As find(), but throws input_error.
    [[nodiscard]] static sample_format parse(std::string_view name);
    /// The format that a file's extension names, if it names one.
    [[nodiscard]] static std::optional<sample_format> of_path(const std::string& path);

    [[nodiscard]] std::string sigmf_name() const;
    [[nodiscard]] std::size_t sample_bytes() const;
    [[nodiscard]] bool is_integer() const;
    bool operator==(const sample_format&) const = default;
};

/// Whole samples, as stored. It does not own them.
struct sample_view {
    sample_format format;
    std::span<const std::byte> bytes;
    std::optional<int> channel; ///< the only one of the format's that is meant
    /// If there is one, a copy of it keeps the bytes valid, so that a reader need not copy those.
    const std::shared_ptr<const void>* owner = nullptr;

    sample_view() = default;
    sample_view(sample_format stored_as, std::span<const std::byte> stored)
        : format(stored_as), bytes(stored)
    {
    }
    explicit sample_view(std::span<const sample> samples) : bytes(std::as_bytes(samples)) {}

    [[nodiscard]] std::size_t size() const { return bytes.size() / format.sample_bytes(); }
    [[nodiscard]] sample_view subview(std::size_t first, std::size_t count) const;
    [[nodiscard]] sample_view of_channel(int index) const;
};

/// Reads `998.4e6`, `998.4M` or `998.4 MS/s`. Throws input_error.
[[nodiscard]] double parse_sample_rate_hz(std::string_view text);

} // namespace gr::uwbphy
