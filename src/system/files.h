// What R's own functions cannot do to a file, or not on every system. Paths are in UTF-8 on
// Windows, and in the native encoding elsewhere.
#ifndef SHRINKGRAPH_SYSTEM_FILES_H_
#define SHRINKGRAPH_SYSTEM_FILES_H_

#include <cstdint>
#include <string>

namespace shrinkgraph {

// 16 hexadecimal digits for the first `bytes` of a file. Throws if it has fewer.
std::string file_checksum(const std::string& path, std::uint64_t bytes);

// The last `bytes` of a file, or nothing if it has fewer. R warns against its seek() on Windows.
std::string file_tail(const std::string& path, std::int32_t bytes);

// Returns false if the data may not have reached the disk. A file system that has no such operation
// counts as success.
bool flush_file(const std::string& path);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_SYSTEM_FILES_H_
