import { Argument, type Command } from 'commander';
import { SCHEMA_NAMES, schemaText, type SchemaName } from '../../../shared/dialects/schemas';
import { print } from '../terminal';

export function addSchema(program: Command): void {
  program
    .command('schema')
    .description('print the JSON Schema of a kind of definition file, for editors')
    .addArgument(new Argument('<KIND>', 'the kind of file').choices(SCHEMA_NAMES))
    .action((name: SchemaName) => print([schemaText(name)]));
}
