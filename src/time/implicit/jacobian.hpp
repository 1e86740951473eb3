#pragma once

#include <functional>

#include "time/implicit/petsc.hpp"
#include "time/implicit/unknowns.hpp"

namespace machstem {

/// The block Jacobian of a function in which a cell depends on itself and its edge neighbours.
/// Cells of one colour share no such neighbour, so one evaluation gives a column of each of them
/// (Curtis, Powell and Reid). That serves every equation, flux and boundary condition alike.
class Jacobian {
 public:
  /// Fills the owned cells of `result`. It may change `u`.
  using Function = std::function<void(Field& u, Field& result)>;

  /// Collective. Keeps a reference.
  explicit Jacobian(const Unknowns& unknowns);

  Mat matrix() const { return matrix_; }

  /// The matrix becomes `shift` times the identity, less the derivative of `function` at `u`.
  /// It leaves out how the inflow depends on the cells, on which nothing depends in turn.
  void assemble(const Function& function, const Field& u, double shift);

 private:
  /// A block of the matrix, with the cells of its row and column.
  struct Block {
    Slot row;
    Slot column;
  };

  std::vector<Block> find_blocks() const;
  PetscInt number(Slot slot) const { return static_cast<PetscInt>(numbers_.at(slot, 0)); }
  void allocate(const std::vector<Block>& blocks, int block_size, OwnedMat& matrix) const;
  void colour(const std::vector<Block>& blocks);
  void choose_increments(const Field& u);
  void differentiate(const Function& function, const Field& u, int colour);
  void insert(const Block& block, double shift);

  const Unknowns* unknowns_;
  const Space* space_;
  PetscInt first_number_ = 0;
  /// Each cell's block row, and its colour. Fields, so that the halo exchange can carry them.
  Field numbers_;
  Field colours_;
  /// By the colour of their columns.
  std::vector<std::vector<Block>> blocks_;
  OwnedMat matrix_;

  /// For each variable, in the solver's units.
  Field increments_;
  Field perturbed_;
  Field base_;
  Field result_;
  /// For one colour, the changes of the function: a row for each perturbed coefficient.
  Field differences_;
  std::vector<double> entries_;
};

}  // namespace machstem
