// What the service answers, as far as the dashboard reads it. /api/openapi.json has it all.

/** @import { Saving, Savings } from '../shared/savings-charts.js' */

/**
 * @typedef {'live' | 'trial' | 'shadow' | 'off'} Mode
 * @typedef {'solved' | 'limited' | 'stopped' | 'failed'} PlanStatus
 * @typedef {{ role: 'viewer' | 'gateway' | 'operator' | 'admin', name: string, buildingId?: string }} Identity
 * @typedef {{ code: string, zone?: string, ahu?: string, since: string, severity?: 'warning' | 'critical', message?: string,
 *   advice?: string }} Fault
 * @typedef {{ errorK: number, noChangeK: number }} PredictionError
 * @typedef {{ id: string, oneHour?: PredictionError, fourHours?: PredictionError, note?: string }} ZoneAccuracy
 * @typedef {{ version: number, checkedAt: string, pinned: boolean, zones: ZoneAccuracy[] }} Model
 * @typedef {{ verdict: Savings['verdict'], judgedDays: number, moreDays?: number, cost?: Saving, currency?: string,
 *   electricKwh?: Saving }} SavingsSummary
 * @typedef {{ health: 'ok' | 'degraded' | 'down', lastMeasurement?: string, lastPlan?: string, lastPoll?: string,
 *   faults: Fault[], model?: Model, savings?: SavingsSummary }} Status
 * @typedef {{ slot: string, status: PlanStatus, violationCount: number, powerKw?: number }} PlanSummary
 * @typedef {{ id: string, zoneCount: number, mode: Mode, status: Status, latestPlan?: PlanSummary, savings?: SavingsSummary }}
 *   ListedBuilding
 */

/**
 * @typedef {{ id: string, maxFlowKgS: number, supplyTempC: number, maxSupplyTempC?: number, minOutdoorAirFraction: number,
 *   maxOutdoorAirFraction: number }} Ahu
 * @typedef {{ id: string, ahu?: string, floorAreaM2: number, minFlowKgS: number, maxFlowKgS: number, maxReheatKw: number,
 *   minTempC: number, maxTempC: number, maxCo2Ppm: number, controlled?: boolean }} Zone
 * @typedef {{ id: string, timeZone: string, units?: 'si' | 'us', stepMinutes: number, horizonSteps: number, ahu?: Ahu,
 *   ahus?: Ahu[], zones: Zone[], tariff?: { currency: string, demandCharges?: object[] },
 *   control: { mode: Mode, maxMeasurementAgeMinutes: number } }} Building
 */

/**
 * @typedef {{ id: string, flowKgS: number, reheatKw: number, endTempC: number, endCo2Ppm: number, minTempC?: number,
 *   maxTempC?: number }} PlannedZone
 * @typedef {{ fanOn?: boolean | number, flowKgS?: number, supplyTempC?: number, outdoorAirFraction?: number,
 *   minOutdoorAirKgS?: number }} AhuState
 * @typedef {{ time: string, powerKw: number, meterKw?: number, pricePerKwh?: number, ahus: (AhuState & { id: string })[],
 *   zones: PlannedZone[] }} PlanStep
 * @typedef {{ zone: string, time: string, kind: string, by: number, unit: string, cause: string }} Violation
 * @typedef {{ pricePerKw: number, soFarKw: number, plannedKw: number, time: string }} PlannedPeak
 * @typedef {{ slot: string, status: PlanStatus, steps: PlanStep[], peaks?: PlannedPeak[], violations: Violation[],
 *   warnings: { code: string, zone?: string, message: string }[] }} Plan
 * @typedef {{ id: string, flowKgS: number, reheatKw: number, heatingSetpointC: number, coolingSetpointC: number,
 *   co2SetpointPpm?: number }} ZoneSetpoints
 * @typedef {{ release: boolean, reason?: string, ahus?: PlanStep['ahus'], zones?: ZoneSetpoints[] }} Setpoints
 */

/**
 * @typedef {{ time: string, zone: string, tempC?: number, co2Ppm?: number, flowKgS?: number, reheatKw?: number }} Reading
 * @typedef {AhuState & { time: string, ahu: string }} AhuReading
 * @typedef {{ time: string, buildingKw?: number, hvacKw?: number }} MeterReading
 * @typedef {{ time: string, outdoorTempC: number, pricePerKwh?: number, minTempC?: number, maxTempC?: number }} Conditions
 * @typedef {{ zone: string, minTempC: number, maxTempC: number }} Band
 * @typedef {{ zone: string, flowKgS?: number, minTempC?: number, maxTempC?: number, until: string }} Override
 * @typedef {{ id: string, from: string, to: string, maxKw?: number, widenK?: number }} GridEvent
 * @typedef {{ from: string, peakKw?: number, demandCost?: number }} MonthPeak
 * @typedef {{ time: string, key: string, action: string, before?: object, after?: object }} Change
 */

/**
 * The fleet, or one building.
 * @typedef {object} View
 * @property {HTMLElement} element
 * @property {() => Promise<void>} refresh Fetches and shows the latest.
 * @property {(place: import('./places.js').Place) => void | Promise<void>} go Shows what an address names within it.
 */

export {};
