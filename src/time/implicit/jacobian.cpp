#include "time/implicit/jacobian.hpp"

#include <algorithm>

namespace machstem {
namespace {

/// Near the root of the machine's precision, where truncation and round-off balance.
constexpr double relative_increment = 3e-8;

}  // namespace

Jacobian::Jacobian(const Unknowns& unknowns)
    : unknowns_(&unknowns),
      space_(&unknowns.space()),
      numbers_(space_->grid().batches(), 1),
      colours_(space_->grid().batches(), 1),
      increments_(space_->grid().batches(), space_->variables()),
      perturbed_(space_->make_field()),
      base_(space_->make_field()),
      result_(space_->make_field()),
      differences_(space_->grid().owned_batches(), space_->width() * space_->width()),
      entries_(space_->width() * space_->width()) {
  const PetscInt count = unknowns.blocks();
  MPI_Scan(&count, &first_number_, 1, MPIU_INT, MPI_SUM, space_->communicator().handle());
  first_number_ -= count;
  PetscInt next = first_number_;
  for (const Slot slot : space_->grid().owned_slots()) numbers_.at(slot, 0) = next++;
  space_->halo().exchange(numbers_);

  const std::vector<Block> blocks = find_blocks();
  colour(blocks);
  allocate(blocks, space_->width(), matrix_);
  check_petsc(MatSetOption(matrix_, MAT_ROW_ORIENTED, PETSC_FALSE));
}

std::vector<Jacobian::Block> Jacobian::find_blocks() const {
  const Grid& grid = space_->grid();
  std::vector<Block> blocks;
  for (const Slot slot : grid.owned_slots()) {
    const std::size_t first = blocks.size();
    blocks.push_back({slot, slot});
    for (int edge = 0; edge < grid[batch_of(slot)].edges(); ++edge) {
      const Slot other = grid.neighbour(slot, edge);
      // On a narrow periodic mesh, two edges may lead to the same cell.
      const auto row = std::span(blocks).subspan(first);
      if (grid.is_mirror(other) || std::ranges::count(row, other, &Block::column) > 0) continue;
      blocks.push_back({slot, other});
    }
  }
  return blocks;
}

void Jacobian::allocate(const std::vector<Block>& blocks, int block_size, OwnedMat& matrix) const {
  std::vector<PetscInt> own(unknowns_->blocks());
  std::vector<PetscInt> others(unknowns_->blocks());
  own.back() = 1;
  for (const auto& [row, column] : blocks) {
    ++(space_->grid().is_owned(column) ? own : others)[number(row) - first_number_];
  }
  const PetscInt size = unknowns_->blocks() * block_size;
  check_petsc(MatCreate(space_->communicator().handle(), matrix.out()));
  check_petsc(MatSetSizes(matrix, size, size, PETSC_DETERMINE, PETSC_DETERMINE));
  check_petsc(MatSetType(matrix, block_size > 1 ? MATBAIJ : MATAIJ));
  if (block_size > 1) check_petsc(MatSetFromOptions(matrix));
  check_petsc(
      MatXAIJSetPreallocation(matrix, block_size, own.data(), others.data(), nullptr, nullptr));
  check_petsc(MatSetOption(matrix, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
}

void Jacobian::colour(const std::vector<Block>& blocks) {
  OwnedMat graph;
  allocate(blocks, 1, graph);
  for (const auto& [row, column] : blocks) {
    check_petsc(MatSetValue(graph, number(row), number(column), 1, INSERT_VALUES));
  }
  const PetscInt last = first_number_ + unknowns_->cells();
  check_petsc(MatSetValue(graph, last, last, 1, INSERT_VALUES));
  finish_assembly(graph);

  Owned<MatColoring, MatColoringDestroy> method;
  Owned<ISColoring, ISColoringDestroy> colouring;
  check_petsc(MatColoringCreate(graph, method.out()));
  check_petsc(MatColoringSetDistance(method, 2));
  check_petsc(MatColoringSetType(method, MATCOLORINGGREEDY));
  check_petsc(MatColoringSetWeightType(method, MAT_COLORING_WEIGHT_LEXICAL));
  check_petsc(MatColoringApply(method, colouring.out()));
  PetscInt count = 0;
  const ISColoringValue* colours = nullptr;
  check_petsc(ISColoringGetColors(colouring, nullptr, &count, &colours));

  colours_.fill(-1);
  for (const Slot slot : space_->grid().owned_slots()) colours_.at(slot, 0) = *colours++;
  space_->halo().exchange(colours_);
  blocks_.resize(space_->communicator().max(count));
  for (const Block& block : blocks) {
    blocks_[static_cast<int>(colours_.at(block.column, 0))].push_back(block);
  }
}

/// What must stay positive has a size of its own in each cell, however near to vacuum. Other
/// variables pass through zero, and take the size of the whole solution.
void Jacobian::choose_increments(const Field& u) {
  const bool local = !space_->model().positive.empty();
  const Values largest = largest_scales(*space_, u);
  for (int batch = 0; batch < space_->grid().owned_batches(); ++batch) {
    Pack* sizes = increments_[batch];
    space_->model().scales(u[batch], sizes);
    for (int v = 0; v < space_->variables(); ++v) {
      const double unit = unknowns_->unit(v);
      sizes[v] = relative_increment * (local ? sizes[v] / unit : Pack(max(largest[v] / unit, 1.0)));
    }
  }
  space_->halo().exchange(increments_);
}

void Jacobian::differentiate(const Function& function, const Field& u, int colour) {
  const int width = space_->width();
  const int batches = space_->grid().owned_batches();
  for (int j = 0; j < width; ++j) {
    perturbed_.assign(u);
    for (int batch = 0; batch < batches; ++batch) {
      const Pack increment = unknowns_->unit(j) * increments_[batch][j % space_->variables()];
      perturbed_[batch][j] += select(colours_[batch][0] == Pack(colour), increment, 0.0);
    }
    function(perturbed_, result_);
    for (int batch = 0; batch < batches; ++batch) {
      Pack* row = differences_[batch] + j * width;
      for (int i = 0; i < width; ++i) {
        row[i] = (result_[batch][i] - base_[batch][i]) * (1 / unknowns_->unit(i));
      }
    }
  }
}

void Jacobian::insert(const Block& block, double shift) {
  const int width = space_->width();
  for (int j = 0; j < width; ++j) {
    const double factor = -1 / increments_.at(block.column, j % space_->variables());
    for (int i = j * width; i < (j + 1) * width; ++i) {
      entries_[i] = factor * differences_.at(block.row, i);
    }
    if (block.row == block.column) entries_[j * width + j] += shift;
  }
  const PetscInt row = number(block.row);
  const PetscInt column = number(block.column);
  check_petsc(MatSetValuesBlocked(matrix_, 1, &row, 1, &column, entries_.data(), INSERT_VALUES));
}

void Jacobian::assemble(const Function& function, const Field& u, double shift) {
  choose_increments(u);
  perturbed_.assign(u);
  function(perturbed_, base_);
  for (int colour = 0; colour < std::ssize(blocks_); ++colour) {
    differentiate(function, u, colour);
    for (const Block& block : blocks_[colour]) insert(block, shift);
  }
  const int width = space_->width();
  for (int i = 0; i < width * width; ++i) entries_[i] = i % (width + 1) == 0 ? shift : 0;
  const PetscInt last = first_number_ + unknowns_->cells();
  check_petsc(MatSetValuesBlocked(matrix_, 1, &last, 1, &last, entries_.data(), INSERT_VALUES));
  finish_assembly(matrix_);
}

}  // namespace machstem
