import { TOOL_TITLES, type Tool } from '../../../shared/api/tools';
import { Dialog } from '../../components/Dialog';
import { CompareTool } from './CompareTool';
import { FormatTool } from './FormatTool';
import { ExportTool, SchemasTool } from './WritingTools';
import './tools.css';

const FORMS = { export: ExportTool, diff: CompareTool, format: FormatTool, schemas: SchemasTool };

export function ToolDialog({ tool }: { tool: Tool }) {
  const Form = FORMS[tool];
  return (
    <Dialog title={TOOL_TITLES[tool]}>
      <Form />
    </Dialog>
  );
}
