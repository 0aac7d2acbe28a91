#include "core/io/compression.hpp"

#define ZLIB_CONST
#include <fmt/core.h>
#include <lz4.h>
#include <lzma.h>
#include <zlib.h>

#include <algorithm>
#include <new>

#include "core/error.hpp"
#include "core/text.hpp"

namespace osier {
namespace {

std::uint64_t allowed_bytes(std::uint64_t file_bytes) {
  return (std::uint64_t{128} << 20) + 200 * file_bytes;
}

/// Unpacks the members of a gzip file, a piece at a time.
class GzipStream {
 public:
  explicit GzipStream(std::string_view packed) : rest_(packed) {
    constexpr int with_gzip_header = 16;
    if (inflateInit2(&stream_, MAX_WBITS + with_gzip_header) != Z_OK) throw std::bad_alloc();
  }
  ~GzipStream() { inflateEnd(&stream_); }
  GzipStream(const GzipStream&) = delete;
  GzipStream& operator=(const GzipStream&) = delete;

  /// zlib's: Z_OK while there is more.
  int status = Z_OK;

  std::string_view next() {
    const std::string_view given = rest_.substr(0, 1 << 20);
    stream_.next_in = reinterpret_cast<const Bytef*>(given.data());
    stream_.avail_in = static_cast<uInt>(given.size());
    stream_.next_out = reinterpret_cast<Bytef*>(piece_);
    stream_.avail_out = sizeof(piece_);
    status = inflate(&stream_, Z_NO_FLUSH);
    rest_.remove_prefix(given.size() - stream_.avail_in);
    if (status == Z_STREAM_END && is_gzip(rest_)) status = inflateReset(&stream_);
    return {piece_, sizeof(piece_) - stream_.avail_out};
  }

 private:
  std::string_view rest_;
  z_stream stream_{};
  char piece_[1 << 14]{};
};

}  // namespace

Allowance::Allowance(std::uint64_t file_bytes, std::string name)
    : file_bytes_(file_bytes), left_(allowed_bytes(file_bytes)), name_(std::move(name)) {}

void Allowance::spend(std::uint64_t count, std::uint64_t bytes_each) {
  if (bytes_each > 0 && count > left_ / bytes_each) {
    throw input_error(fmt::format(
        "{}: its {} bytes would unpack to more than {}, like a compression bomb. If the mesh is "
        "real, save it without compression.",
        name_, with_commas(static_cast<std::int64_t>(file_bytes_)),
        bytes_as_text(static_cast<double>(allowed_bytes(file_bytes_)))));
  }
  left_ -= count * bytes_each;
}

bool is_gzip(std::string_view head) { return head.substr(0, 2) == "\x1F\x8B"; }

std::string gunzip(std::string_view packed, const std::string& name) {
  // The first pass keeps nothing, so that a bomb takes no memory.
  Allowance allowance(packed.size(), name);
  size_t size = 0;
  GzipStream trial(packed);
  while (trial.status == Z_OK) {
    const size_t more = trial.next().size();
    allowance.spend(more);
    size += more;
  }
  if (trial.status != Z_STREAM_END) {
    throw input_error(fmt::format("{}: its gzip data {}.", name,
                                  trial.status == Z_BUF_ERROR ? "end too early" : "are damaged"));
  }
  std::string content;
  content.reserve(size);
  for (GzipStream stream(packed); stream.status == Z_OK;) content += stream.next();
  return content;
}

std::string gunzip_head(std::string_view head) { return std::string(GzipStream(head).next()); }

bool unpack_zlib(std::string_view packed, char* bytes, size_t size) {
  uLongf written = size;
  return uncompress(reinterpret_cast<Bytef*>(bytes), &written,
                    reinterpret_cast<const Bytef*>(packed.data()), packed.size()) == Z_OK &&
         written == size;
}

bool unpack_lz4(std::string_view packed, char* bytes, size_t size) {
  return std::max(packed.size(), size) <= LZ4_MAX_INPUT_SIZE &&
         LZ4_decompress_safe(packed.data(), bytes, static_cast<int>(packed.size()),
                             static_cast<int>(size)) == static_cast<int>(size);
}

bool unpack_xz(std::string_view packed, char* bytes, size_t size) {
  // The highest preset needs 65 MiB.
  std::uint64_t most_memory = 128 << 20;
  size_t read = 0;
  size_t written = 0;
  return lzma_stream_buffer_decode(
             &most_memory, 0, nullptr, reinterpret_cast<const std::uint8_t*>(packed.data()), &read,
             packed.size(), reinterpret_cast<std::uint8_t*>(bytes), &written, size) == LZMA_OK &&
         written == size;
}

}  // namespace osier
