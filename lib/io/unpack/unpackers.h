#pragma once

#include "io/temporary_file.h"

#include <nlohmann/json_fwd.hpp>

/// The work of the program that io/unpacking.h describes. Each takes the thing of that `name`, or
/// else the only one, and throws input_error or io_error.
namespace gr::uwbphy::unpacking {

inline constexpr std::int64_t always_unpacked_bytes = std::int64_t{1} << 30;
inline constexpr std::size_t most_members = 10'000;

/// SigMF or Rohde & Schwarz's iq.tar. The samples of a plain tar file stay in their place.
[[nodiscard]] nlohmann::json unpack_archive(const std::string& path, const std::string& name,
                                            const temporary_file& unpacked);

/// What the XML file of an iq.tar states; null if it is another XML file.
[[nodiscard]] nlohmann::json describe_iq_tar(std::string_view xml);

/// A file_meta::segment for each header. The name is `inline` if samples lie between them.
[[nodiscard]] nlohmann::json unpack_file_meta(const std::string& path, const std::string& name,
                                              const temporary_file& unpacked);

/// A variable, or two as `I,Q`, column after column. The name is all that --select says.
[[nodiscard]] nlohmann::json unpack_mat(const std::string& path, const std::string& name,
                                        const temporary_file& unpacked);

} // namespace gr::uwbphy::unpacking
