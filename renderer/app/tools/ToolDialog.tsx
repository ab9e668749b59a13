import { TOOL_TITLES, type Tool } from '../../../shared/api/tools';
import { Dialog } from '../../components/Dialog';
import { CompareTool } from './CompareTool';
import { FormatTool } from './FormatTool';
import { FramesTool } from './FramesTool';
import { LibraryTool } from './LibraryTool';
import { ReportTool } from './ReportTool';
import { SaveWorkspaceTool } from './SaveWorkspaceTool';
import { ValuesTool } from './ValuesTool';
import { ExportTool, NamedSignalsTool, SchemasTool } from './WritingTools';
import './tools.css';

const FORMS = {
  library: LibraryTool,
  values: ValuesTool,
  frames: FramesTool,
  report: ReportTool,
  saveWorkspaceAs: SaveWorkspaceTool,
  export: ExportTool,
  namedSignals: NamedSignalsTool,
  diff: CompareTool,
  format: FormatTool,
  schemas: SchemasTool,
};

export function ToolDialog({ tool }: { tool: Tool }) {
  const Form = FORMS[tool];
  return (
    <Dialog title={TOOL_TITLES[tool]}>
      <Form />
    </Dialog>
  );
}
