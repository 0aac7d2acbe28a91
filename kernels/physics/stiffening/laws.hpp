#pragma once

#include "kernels/physics/law_table.hpp"
#include "kernels/physics/stiffening/demiray.hpp"
#include "kernels/physics/stiffening/gent.hpp"
#include "kernels/physics/stiffening/guccione.hpp"
#include "kernels/physics/stiffening/holzapfel_gasser_ogden.hpp"
#include "kernels/physics/stiffening/holzapfel_ogden.hpp"
#include "kernels/physics/stiffening/ogden.hpp"
#include "kernels/physics/stiffening/yeoh.hpp"

namespace osier {

/// A new law needs its own header and a place here. Its keys are in the order of its members.
using StiffeningLaws =
    LawTable<HolzapfelGasserOgden, HolzapfelOgden, Guccione, Demiray, Yeoh, Gent, Ogden>;

}  // namespace osier
