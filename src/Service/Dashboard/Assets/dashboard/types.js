// What the service answers, as far as the dashboard reads it. /api/openapi.json has it all.

/** @typedef {'ok' | 'degraded' | 'down'} Health */
/** @typedef {'live' | 'shadow' | 'off'} Mode */
/** @typedef {'solved' | 'limited' | 'stopped' | 'failed'} PlanStatus */
/** @typedef {{ role: 'viewer' | 'gateway' | 'operator' | 'admin', buildingId?: string }} Identity */
/** @typedef {{ code: string, zone?: string, since: string, message?: string }} Fault */

/**
 * @typedef {{ health: Health, lastMeasurement: string | null, lastPlan: string | null, lastPoll: string | null,
 *   forecastUntil: string | null, faults: Fault[] }} Status
 * @typedef {{ slot: string, status: PlanStatus, violationCount: number, powerKw?: number }} PlanSummary
 * @typedef {{ id: string, zoneCount: number, mode: Mode, status: Status, latestPlan?: PlanSummary }} ListedBuilding
 */

/**
 * @typedef {{ id: string, maxFlowKgS: number }} Ahu
 * @typedef {{ id: string, maxFlowKgS: number, maxCo2Ppm: number, controlled?: boolean }} Zone
 * @typedef {{ id: string, timeZone: string, stepMinutes: number, horizonSteps: number, ahu?: Ahu, ahus?: Ahu[], zones: Zone[],
 *   tariff?: { currency: string }, control: { controller: string, mode: Mode, maxMeasurementAgeMinutes: number } }} Building
 */

/**
 * @typedef {{ id: string, flowKgS: number, reheatKw: number, endTempC: number, endCo2Ppm: number, minTempC?: number,
 *   maxTempC?: number }} PlannedZone
 * @typedef {{ id: string, outdoorAirFraction: number, flowKgS: number }} PlannedAhu
 * @typedef {{ time: string, powerKw: number, ahus: PlannedAhu[], zones: PlannedZone[] }} PlanStep
 * @typedef {{ zone: string, time: string, kind: string, by: number, unit: string, cause: string }} Violation
 * @typedef {{ code: string, zone?: string, message: string }} Warning
 * @typedef {{ slot: string, status: PlanStatus, controller: string, cost: number, steps: PlanStep[], violations: Violation[],
 *   warnings: Warning[] }} Plan
 */

/**
 * @typedef {{ time: string, zone: string, tempC?: number, co2Ppm?: number, flowKgS?: number, reheatKw?: number }} Reading
 * @typedef {{ time: string, ahu: string, outdoorAirFraction?: number }} AhuReading
 * @typedef {{ time: string, outdoorTempC: number, pricePerKwh?: number, minTempC?: number, maxTempC?: number }} Conditions
 * @typedef {{ zone: string, flowKgS?: number, minTempC?: number, maxTempC?: number, until: string }} Override
 */

/**
 * One screen.
 * @typedef {object} View
 * @property {string} title
 * @property {HTMLElement} element
 * @property {() => Promise<void>} refresh Fetches and shows the latest.
 * @property {(zone: string | undefined) => Promise<void>} [showZone]
 */

export {};
