/** What becomes of each attribute of one table, in PyPSA's releases from 0.13 on. */
export interface Attributes {
  /** Translated; or, for values that have no translation, warned of or refused where they are read. */
  fixed: string[];
  /** The same, and they may vary in time. */
  varying: string[];
  /** By feature that we lack: its attributes, each with the only value that is accepted. NaN stands for none. */
  refused: Record<string, Record<string, number | false>>;
  /** They cannot change the optimum of a network that is accepted. `#` stands for a port's number. */
  idle: string[];
}

const words = (...lists: string[]) => lists.join(' ').split(' ');

const LABELS = 'type carrier';
const POWER_FLOW = 'control q_set q';
const DUALS = 'mu_upper mu_lower';
/** Costs and limits of building, which count only for what is extendable, and lives, only over investment periods. */
const building = (size: string) =>
  `${size}_min ${size}_max ${size}_set ${size}_opt n_mod capital_cost overnight_cost discount_rate fom_cost ` +
  'capital_cost_piecewise_opt build_year lifetime';
const extendable = (size: string) => ({ 'Extendable capacity': { [`${size}_extendable`]: false as const } });
const ENERGY_LIMITS = { e_sum_min: -Infinity, e_sum_max: Infinity };

const DISPATCHED = {
  fixed: 'active p_nom p_init ramp_limit_start_up ramp_limit_shut_down',
  varying: 'p_min_pu p_max_pu p_set marginal_cost ramp_limit_up ramp_limit_down',
  refused: {
    ...extendable('p_nom'),
    'Maintenance scheduling': { maintainable: false as const },
  },
  idle:
    `${LABELS} ${building('p_nom')} ${DUALS} mu_p_set mu_ramp_limit_up mu_ramp_limit_down p status start_up shut_down ` +
    'marginal_cost_piecewise_opt maintenance maintenance_start maintenance_duration maintenance_pu maintenance_events',
};

const STORED = {
  refused: {
    'A quadratic cost': { marginal_cost_quadratic: 0 },
    'A cost of holding energy': { marginal_cost_storage: 0 },
    'Another sign': { sign: 1 },
  },
  idle: `${LABELS} ${POWER_FLOW} ${DUALS} mu_energy_balance mu_p_set p p_dispatch p_store spill marginal_cost_piecewise_opt`,
};

const BRANCH = {
  fixed: 'active bus0 bus1 type x r s_nom num_parallel v_ang_max',
  idle:
    `${building('s_nom')} ${DUALS} s_nom_mod carrier g b v_ang_min v_nom sub_network p# q# loss ` +
    'x_pu r_pu g_pu b_pu x_pu_eff r_pu_eff',
};

/** By the name of the table's file. */
export const ATTRIBUTES = {
  network: {
    fixed: words('pypsa_version _linearized_uc'),
    varying: [],
    refused: {},
    idle: words(
      'now srid _multi_invest multi_invest _committable_big_m objective _objective objective_constant _objective_constant',
    ),
  },
  snapshots: {
    fixed: words('snapshot objective stores generators weightings period timestep'),
    varying: [],
    refused: {},
    idle: [],
  },
  buses: {
    fixed: words('v_nom carrier area zone country'),
    varying: [],
    refused: {},
    idle: words(
      'type x y unit location scaling control generator sub_network p q marginal_price net_position',
      'v_mag_pu_set v_mag_pu_min v_mag_pu_max v_mag_pu v_ang',
    ),
  },
  loads: { fixed: words('active bus sign'), varying: words('p_set'), refused: {}, idle: words(LABELS, 'q_set p q') },
  generators: {
    fixed: words(
      DISPATCHED.fixed,
      'bus sign committable p_nom_mod min_up_time min_down_time up_time_before down_time_before initial_status',
      'e_sum_min e_sum_max',
    ),
    varying: words(DISPATCHED.varying, 'marginal_cost_quadratic stand_by_cost start_up_cost shut_down_cost'),
    refused: DISPATCHED.refused,
    // Its efficiency counts only in global constraints.
    idle: words(DISPATCHED.idle, POWER_FLOW, 'efficiency weight'),
  },
  links: {
    fixed: words(DISPATCHED.fixed, 'bus# up_time_before'),
    varying: words(DISPATCHED.varying, 'efficiency'),
    refused: {
      ...DISPATCHED.refused,
      'A limit on energy': ENERGY_LIMITS,
      'A committable link': { committable: false },
      'A quadratic cost': { marginal_cost_quadratic: 0 },
      'A delay': { delay: 0 },
    },
    idle: words(
      DISPATCHED.idle,
      'p_nom_mod length terrain_factor p# efficiency# delay# cyclic_delay cyclic_delay#',
      'stand_by_cost start_up_cost shut_down_cost min_up_time min_down_time down_time_before',
    ),
  },
  storage_units: {
    fixed: words('active bus p_nom max_hours state_of_charge_initial cyclic_state_of_charge'),
    varying: words(
      'p_min_pu p_max_pu p_set marginal_cost spill_cost state_of_charge_set',
      'efficiency_store efficiency_dispatch standing_loss inflow',
    ),
    refused: {
      ...extendable('p_nom'),
      ...STORED.refused,
      'A fixed dispatch': { p_dispatch_set: Number.NaN, p_store_set: Number.NaN },
    },
    idle: words(
      STORED.idle,
      building('p_nom'),
      'p_nom_mod state_of_charge mu_state_of_charge_set',
      'state_of_charge_initial_per_period cyclic_state_of_charge_per_period',
    ),
  },
  stores: {
    fixed: words('active bus e_nom e_initial e_cyclic'),
    varying: words('e_min_pu e_max_pu e_set p_set marginal_cost standing_loss'),
    refused: {
      ...extendable('e_nom'),
      ...STORED.refused,
      'A limit on energy': { ...ENERGY_LIMITS, cycles_max: Infinity },
      "A storage unit's attribute on a store": {
        max_hours: Infinity,
        efficiency_store: 1,
        efficiency_dispatch: 1,
        inflow: 0,
        marginal_cost_store: 0,
        marginal_cost_dispatch: 0,
      },
    },
    idle: words(
      STORED.idle,
      building('e_nom'),
      'e_nom_mod e mu_e_set spill_cost e_initial_per_period e_cyclic_per_period',
    ),
  },
  lines: {
    fixed: words(BRANCH.fixed, 'length'),
    varying: words('s_max_pu'),
    refused: extendable('s_nom'),
    idle: words(BRANCH.idle, 'terrain_factor'),
  },
  transformers: {
    fixed: words(BRANCH.fixed, 'tap_ratio tap_position phase_shift_min phase_shift_max'),
    varying: words('s_max_pu phase_shift'),
    refused: extendable('s_nom'),
    idle: words(BRANCH.idle, 'model tap_side phase_shift_opt'),
  },
  line_types: {
    fixed: words('r_per_length x_per_length'),
    varying: [],
    refused: {},
    idle: words('f_nom c_per_length i_nom mounting cross_section references'),
  },
  transformer_types: {
    fixed: words('s_nom vsc vscr phase_shift tap_step tap_neutral'),
    varying: [],
    refused: {},
    idle: words('f_nom v_nom_# pfe i# tap_side tap_min tap_max references'),
  },
  global_constraints: {
    fixed: words('type carrier_attribute sense constant'),
    varying: [],
    refused: {},
    idle: words('investment_period bus scaling mu'),
  },
  // Each that is active is refused whole.
  processes: {
    fixed: words('active'),
    varying: [],
    refused: {},
    idle: words(
      DISPATCHED.varying,
      DISPATCHED.idle,
      'p_nom p_nom_mod p_nom_extendable p_init ramp_limit_start_up ramp_limit_shut_down e_sum_min e_sum_max maintainable',
      'bus# rate# delay# cyclic_delay# p# length terrain_factor marginal_cost_quadratic committable stand_by_cost',
      'start_up_cost shut_down_cost min_up_time min_down_time up_time_before down_time_before',
    ),
  },
} satisfies Record<string, Attributes>;

export type List = keyof typeof ATTRIBUTES;

/** Tables that cannot change an optimization of the dispatch, whatever they hold. */
export const IDLE_TABLES = words('carriers investment_periods shapes shunt_impedances sub_networks');
