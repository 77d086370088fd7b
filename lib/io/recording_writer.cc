#include <gnuradio/uwbphy/io/recording_writer.h>

#include "core/text.h"
#include "dsp/conversion.h"
#include "io/sigmf.h"
#include <gnuradio/uwbphy/core/error.h>

#include <fmt/core.h>

namespace gr::uwbphy {
namespace {

sample_format format_to_write(const std::string& path, const std::string& format, bool is_sigmf)
{
    const std::optional<sample_format> named = sample_format::of_path(path);
    if (!format.empty() && named && named->type != sample_format::parse(format).type)
        throw input_error(fmt::format("--format {} contradicts the name {}; change one of them",
                                      quote(format), quote(path)));
    if (!format.empty())
        return sample_format::parse(format);
    if (named || is_sigmf || path == "-")
        return named.value_or(sample_format{});
    throw input_error(fmt::format("the name {} says no format; end it in .sigmf-meta, .cf32, "
                                  ".ci16 or .ci8, or give --format",
                                  quote(path)));
}

} // namespace

recording_writer::recording_writer(const std::string& path, const std::string& format,
                                   description described)
    : described_(std::move(described)),
      sigmf_base_(sigmf::base_of(path)),
      format_(format_to_write(path, format, sigmf_base_.has_value())),
      data_(sigmf_base_ ? *sigmf_base_ + std::string{sigmf::data_suffix} : path)
{
    if (sigmf_base_)
        meta_.emplace(*sigmf_base_ + std::string{sigmf::meta_suffix});
}

void recording_writer::write(std::span<const sample> samples)
{
    clipped_samples_ += static_cast<std::int64_t>(dsp::from_floats(samples, format_, bytes_));
    data_.write(bytes_);
}

void recording_writer::annotate(annotation note)
{
    if (meta_)
        annotations_.push_back(std::move(note));
}

void recording_writer::finish()
{
    if (meta_) {
        const std::string text = sigmf::metadata_text(described_, format_, annotations_);
        meta_->write(std::as_bytes(std::span{text}));
        meta_->publish();
    }
    data_.publish();
}

} // namespace gr::uwbphy
