"""Reads .xls."""

import datetime
import io

from reportgen.workbook.formats.grid import Allowance, Grid, NumberFormat


def read_xls(data: bytes, allowance: Allowance) -> list[Grid]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    epoch = datetime.date(1904, 1, 1) if book.datemode else datetime.date(1899, 12, 30)
    codes = {key: entry.format_str or "" for key, entry in book.format_map.items()}
    formats = [NumberFormat.from_code(codes.get(style.format_key, "")) for style in book.xf_list]
    grids = []
    for sheet in book.sheets():
        grid = Grid(sheet.name, allowance)
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_TEXT:
                    grid.put(row, column, cell.value, is_typed=True)
                elif cell.ctype == xlrd.XL_CELL_NUMBER:
                    grid.put(row, column, formats[cell.xf_index].text(cell.value, epoch))
                elif cell.ctype == xlrd.XL_CELL_DATE:
                    grid.put(row, column, NumberFormat(is_date=True).text(cell.value, epoch))
                elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                    grid.put(row, column, "TRUE" if cell.value else "FALSE")
                elif cell.ctype == xlrd.XL_CELL_ERROR:
                    grid.put(row, column, xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
        for first_row, end_row, column, _ in sheet.merged_cells:
            grid.merge(first_row, end_row - 1, column)
        grids.append(grid)
    return grids
