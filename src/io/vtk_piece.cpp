#include "io/vtk_piece.hpp"

#include <vtkCallbackCommand.h>
#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkErrorCode.h>
#include <vtkExecutive.h>
#include <vtkIdTypeArray.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLUnstructuredGridWriter.h>

#include <cerrno>
#include <stdexcept>

#include "core/error.hpp"
#include "io/atomic_file.hpp"
#include "io/xml.hpp"

namespace machstem {
namespace {

/// Lends the values to VTK, which only reads them.
void add_array(vtkFieldData& data, const VtkArray& array, std::size_t tuples) {
  if (array.values.size() != tuples * array.components) {
    throw std::invalid_argument("the VTK array " + array.name + " has the wrong size");
  }
  const vtkNew<vtkDoubleArray> view;
  view->SetName(xml_escaped(array.name).c_str());  // VTK 9.1 writes a name as it stands.
  view->SetNumberOfComponents(array.components);
  view->SetArray(const_cast<double*>(array.values.data()), std::ssize(array.values), 1);
  data.AddArray(view);
}

void set_points(vtkUnstructuredGrid& grid, const std::vector<Point>& positions) {
  const vtkNew<vtkPoints> points;
  points->SetDataTypeToDouble();
  points->SetNumberOfPoints(std::ssize(positions));
  vtkIdType index = 0;
  for (const Point& at : positions) points->SetPoint(index++, at.x, at.y, 0);
  grid.SetPoints(points);
}

void set_cells(vtkUnstructuredGrid& grid, const VtkPiece& piece) {
  const vtkIdType triangle_nodes = std::ssize(vtk_node_positions(Shape::triangle, piece.order));
  const vtkIdType quad_nodes = std::ssize(vtk_node_positions(Shape::quad, piece.order));
  const vtkNew<vtkUnsignedCharArray> types;
  const vtkNew<vtkIdTypeArray> offsets;
  vtkIdType nodes = 0;
  offsets->InsertNextValue(nodes);
  for (const Shape shape : piece.shapes) {
    const bool is_quad = shape == Shape::quad;
    types->InsertNextValue(is_quad ? VTK_LAGRANGE_QUADRILATERAL : VTK_LAGRANGE_TRIANGLE);
    nodes += is_quad ? quad_nodes : triangle_nodes;
    offsets->InsertNextValue(nodes);
  }
  if (nodes != std::ssize(piece.points)) {
    throw std::invalid_argument("the points of a VTK piece do not match its cells");
  }
  const vtkNew<vtkIdTypeArray> connectivity;
  connectivity->SetNumberOfValues(nodes);
  for (vtkIdType node = 0; node < nodes; ++node) connectivity->SetValue(node, node);
  const vtkNew<vtkCellArray> cells;
  cells->SetData(offsets, connectivity);
  if (cells->CanConvertTo32BitStorage()) cells->ConvertTo32BitStorage();
  grid.SetCells(types, cells);
}

std::string declarations(std::string_view element, const std::vector<VtkArray>& arrays) {
  std::string xml;
  for (const VtkArray& array : arrays) {
    xml +=
        fmt::format("      <PDataArray type=\"Float64\" Name=\"{}\" NumberOfComponents=\"{}\"/>\n",
                    xml_escaped(array.name), array.components);
  }
  return fmt::format("    <{0}>\n{1}    </{0}>\n", element, xml);
}

}  // namespace

void write_vtu(const std::filesystem::path& path, const VtkPiece& piece) {
  const vtkNew<vtkUnstructuredGrid> grid;
  set_points(*grid, piece.points);
  set_cells(*grid, piece);
  for (const VtkArray& array : piece.point_arrays) {
    add_array(*grid->GetPointData(), array, piece.points.size());
  }
  for (const VtkArray& array : piece.cell_arrays) {
    add_array(*grid->GetCellData(), array, piece.shapes.size());
  }
  const VtkArray time{"TimeValue", 1, {piece.time}};
  add_array(*grid->GetFieldData(), time, 1);

  const vtkNew<vtkXMLUnstructuredGridWriter> writer;
  writer->SetInputData(grid);
  writer->EncodeAppendedDataOff();
  writer->SetHeaderTypeToUInt64();
  writer->SetCompressorTypeToZLib();  // Every reader of .vtu files knows zlib; few know LZ4.
  writer->SetCompressionLevel(1);
  // VTK prints the errors that nothing observes.
  const vtkNew<vtkCallbackCommand> silence;
  writer->AddObserver(vtkCommand::ErrorEvent, silence);
  writer->GetExecutive()->AddObserver(vtkCommand::ErrorEvent, silence);

  replace_file(path, [&](const std::filesystem::path& temporary) {
    writer->SetFileName(temporary.c_str());
    errno = 0;
    if (writer->Write() == 0 || writer->GetErrorCode() != vtkErrorCode::NoError) {
      reject_write(path, errno != 0 ? errno : EIO);
    }
  });
}

void write_pvtu(const std::filesystem::path& path, const VtkPiece& any_piece,
                const std::vector<std::filesystem::path>& files) {
  std::string xml = fmt::format(R"(<?xml version="1.0"?>
<VTKFile type="PUnstructuredGrid" version="1.0">
  <PUnstructuredGrid GhostLevel="0">
    <FieldData>
      <DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">{}</DataArray>
    </FieldData>
)",
                                any_piece.time);
  xml += declarations("PPointData", any_piece.point_arrays);
  xml += declarations("PCellData", any_piece.cell_arrays);
  xml += declarations("PPoints", {{"Points", 3, {}}});
  for (const auto& file : files) {
    xml += fmt::format("    <Piece Source=\"{}\"/>\n", xml_reference(path, file));
  }
  write_file(path, xml + "  </PUnstructuredGrid>\n</VTKFile>\n");
}

}  // namespace machstem
