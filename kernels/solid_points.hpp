#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "core/mesh/reference_cell.hpp"
#include "core/parallel/kokkos.hpp"
#include "kernels/physics/general_solid.hpp"

namespace osier {

/// A general solid's data at a point of one of the rank's cells.
using SolidSampler = std::function<SolidData<double>(int cell, const Shapes&)>;

/// The data of general solids at the Gauss points of batches of cells. A number that is the same
/// all over a batch is kept once.
class SolidPoints {
 public:
  struct Request {
    int batch;
    int first_cell;
    int cells;
    /// The cells' shape functions at the Gauss points.
    const Shapes* shapes;
    int points;
  };

  /// Of one batch. nvcc needs it to be public.
  struct Record {
    SolidData<double> uniform;
    /// Its packs lie number by number, and then point by point.
    size_t first;
    int points;
    /// A bit for each number.
    std::uint32_t varying;
  };
  static_assert(solid_data_size <= 32);

  SolidPoints() = default;
  /// For batches as wide as a Pack<Real>, with a request for each that is a general solid's.
  template <class Real>
  static SolidPoints sample(int batches, const std::vector<Request>& requests,
                            const SolidSampler& sampler);

  template <class Real>
  OSIER_INLINE GeneralSolid<Pack<Real>> at(int batch, int point, const Material& material) const {
    const Record& record = records_(record_of_(batch));
    const auto* next = reinterpret_cast<const Pack<Real>*>(packs_.data()) + record.first + point;
    GeneralSolid<Pack<Real>> solid;
    solid.material = &material;
    for (int k = 0; k < solid_data_size; ++k) {
      const bool varies = (record.varying >> k & 1) != 0;
      solid[k] = varies ? *next : Pack<Real>(record.uniform[k]);
      next += varies ? record.points : 0;
    }
    return solid;
  }

 private:
  Array<int> record_of_;
  Array<Record> records_;
  Array<char> packs_;
};

}  // namespace osier
