//! The line table.

use gimli::LineEncoding;
use gimli::write::{LineProgram, LineString};

use super::Function;
use super::writer::{Writer, without_nuls};
use crate::output::{FunctionId, Meaning};

/// An empty string would end the list that it is in.
fn path(bytes: &[u8]) -> LineString {
    LineString::String(Some(without_nuls(bytes)).filter(|path| !path.is_empty()).unwrap_or_else(|| b".".into()))
}

impl Writer<'_> {
    pub(super) fn start_lines(&mut self) {
        let (directory, source) = (path(&self.debug.directory), path(&self.image.settings.source_name));
        let mut program =
            LineProgram::new(self.dwarf.unit.encoding(), LineEncoding::default(), directory, None, source, None);
        self.files =
            self.debug.files.iter().map(|it| program.add_file(path(it), program.default_directory(), None)).collect();
        // The assembler's table takes the place of this one, which the unit refers to only if it is not empty.
        if !self.exact {
            program.begin_sequence(None);
            program.end_sequence(0);
        }
        self.dwarf.unit.line_program = program;
    }

    pub(super) fn write_lines(&mut self, id: FunctionId, description: &Function) {
        if !self.exact {
            return;
        }
        let (code, program) = (self.image.functions[id].code, &mut self.dwarf.unit.line_program);
        program.begin_sequence(Some(Meaning::Code(id, 0).into()));
        let (mut previous, mut rows) = (None, 0);
        for &(offset, location) in code.lines.iter().filter(|(offset, _)| *offset < code.text_size) {
            let Some(position) = description.spot(location).map(|spot| spot.position) else { continue };
            if previous.replace(position) != Some(position) {
                rows += 1;
                let row = program.row();
                (row.address_offset, row.file) = (offset.into(), self.files[position.file as usize]);
                (row.line, row.column, row.prologue_end) = (position.line.into(), position.column.into(), rows == 2);
                program.generate_row();
            }
        }
        program.end_sequence(code.text_size.into());
    }
}
