// Any bytes are a mesh that can be refined and numbered, or an InputError.
#include "core/case/input_files.hpp"
#include "core/fem/refinement.hpp"
#include "core/fem/space.hpp"
#include "verification/fuzz/target.hpp"

void lapwood::fuzz::try_input(const std::string& bytes) {
  const auto periodic = bytes.find("$Periodic") != std::string::npos ? std::optional(Origin{}) : std::nullopt;
  const auto mesh = std::make_shared<const Mesh>(import_mesh(bytes, "mesh.msh", periodic).piece);
  const Space space(mesh->cell_count < 8 ? std::make_shared<const Mesh>(refine(mesh)) : mesh, 2);
}
