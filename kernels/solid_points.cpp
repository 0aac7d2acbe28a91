#include "kernels/solid_points.hpp"

#include <algorithm>

namespace osier {

template <class Real>
SolidPoints SolidPoints::sample(int batches, const std::vector<Request>& requests,
                                const SolidSampler& sampler) {
  std::vector<int> record_of(batches, -1);
  std::vector<Record> records;
  std::vector<char> bytes;
  std::vector<SolidData<double>> data;
  for (const Request& request : requests) {
    data.clear();
    for (int cell = 0; cell < request.cells; ++cell) {
      for (int point = 0; point < request.points; ++point)
        data.push_back(sampler(request.first_cell + cell, request.shapes[point]));
    }
    record_of[request.batch] = static_cast<int>(records.size());
    Record& record = records.emplace_back(
        Record{data.front(), bytes.size() / sizeof(Pack<Real>), request.points, 0});
    for (int k = 0; k < solid_data_size; ++k) {
      const auto is_alike = [&](const SolidData<double>& at) { return at[k] == record.uniform[k]; };
      if (std::all_of(data.begin(), data.end(), is_alike)) continue;
      record.varying |= 1U << k;
      for (int point = 0; point < request.points; ++point) {
        Pack<Real> pack;
        for (int lane = 0; lane < lanes<Real>; ++lane) {
          const int cell = std::min(lane, request.cells - 1);
          pack[lane] = static_cast<Real>(data[cell * request.points + point][k]);
        }
        const auto* const first = reinterpret_cast<const char*>(&pack);
        bytes.insert(bytes.end(), first, first + sizeof(pack));
      }
    }
  }
  SolidPoints result;
  result.record_of_ = to_device("osier::solid_points::record_of", record_of);
  result.records_ = to_device("osier::solid_points::records", records);
  result.packs_ = to_device("osier::solid_points::packs", bytes);
  return result;
}

template SolidPoints SolidPoints::sample<float>(int, const std::vector<Request>&,
                                                const SolidSampler&);
template SolidPoints SolidPoints::sample<double>(int, const std::vector<Request>&,
                                                 const SolidSampler&);

}  // namespace osier
