// Builders of PER configs. Each gives a sound part, with `changes` laid over it.

export const bus = (name, changes = {}) => ({
  name,
  baud_rate: 500000,
  is_extended_id: false,
  is_flexible_data_rate: false,
  host_fault_library: false,
  ...changes,
});

export const signal = (sig_name, type = 'uint8_t', changes = {}) => ({ sig_name, type, ...changes });

export const tx = (msg_name, changes = {}) => ({
  msg_name,
  msg_desc: '',
  msg_priority: 3,
  signals: [signal('x')],
  ...changes,
});

export const fault = (fault_name, changes = {}) => ({
  fault_name,
  min: 0,
  max: 1,
  priority: 'error',
  time_to_latch: 10,
  time_to_unlatch: 20,
  lcd_message: `${fault_name}!`,
  ...changes,
});

/** A board on MAIN. */
export const board = (node_name, attachment = {}, changes = {}) => ({
  node_name,
  busses: { MAIN: { peripheral: 'FDCAN1', ...attachment } },
  fault_library_enabled: true,
  ...changes,
});

/** The files of a car. Nodes are named after their `node_name`. */
export function car(nodes, { buses = [bus('MAIN', { host_fault_library: true })], types = [] } = {}) {
  return {
    'system/bus_configs.json': { busses: buses },
    'system/common_types.json': { types },
    ...Object.fromEntries(
      nodes.map((node) => [`${node.bus_name ? 'external_nodes' : 'nodes'}/${node.node_name}.json`, node]),
    ),
  };
}
