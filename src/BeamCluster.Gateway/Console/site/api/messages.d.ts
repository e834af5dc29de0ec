// The JSON form of the messages in protos/beamcluster/v1, as far as the console reads them.

export interface Caller { tokenRequired: boolean; name: string; roles: string[]; cellIds: string[] }
export interface Area { southDeg: number; westDeg: number; northDeg: number; eastDeg: number }
export interface GroundHotspot { latitude: number; longitude: number; users: number; radiusM: number }
export interface Beam { re: number[]; im: number[]; azimuthFromDeg?: number; azimuthToDeg?: number }

export interface Hotspot {
  azimuthDeg: number; elevationDeg: number; snrDb: number; users: number;
  azimuthSpreadDeg: number; elevationSpreadDeg: number; section?: number;
}

export interface AntennaArray { rows?: number; columns?: number; ring?: { count: number }; elements?: unknown[] }

export interface Cell {
  cellId: string; latitude: number; longitude: number; azimuthDeg: number; heightM: number; tiltDeg: number; frequencyMhz: number;
  array: AntennaArray; beamCount: number; hardware?: { phaseBits?: number; failedElements: number[] }; etag: string;
}

export interface CellSummary {
  cellId: string; latitude: number; longitude: number; azimuthDeg: number; revision: number; mode: string; publishTime?: string;
  utilityBpsHz: number; users: number; controllersBehind: number; hotspots: GroundHotspot[];
}

export interface Weights {
  revision: number; beams: Beam[]; utilityBpsHz: number; previousUtilityBpsHz?: number; fairUserBpsHz: number;
  previousFairUserBpsHz?: number; mode: string; reason: string; note: string; publishTime: string; cellEtag: string;
}

export interface CellStatus {
  weights: Weights; users: number; hiddenHotspotCount: number; hotspotsGiven: boolean;
  hotspots: { hotspot: Hotspot; rateBpsHz: number }[];
  sections: { azimuthFromDeg?: number; azimuthToDeg?: number; users: number; utilityBpsHz: number; powerShare: number }[];
  utilityBpsHz: number; fairUserBpsHz: number; upperBoundBpsHz?: number; gapBpsHz?: number; boundNote: string;
  weakestSectorGainDbi: number; idleWeakestSectorGainDbi: number;
  quietResults: { direction: { azimuthDeg: number; elevationDeg: number; maxGainDb: number }; gainDb: number; met: boolean }[];
  controllers: { controllerId: string; appliedRevision: number; rejectedRevision: number; rejectionReason: string; updateTime: string }[];
  acceptedReportCount: number; skipped: { reason: string; count: number; likelyCause: string }[]; warnings: string[];
}

export interface BeamCuts {
  peakGainDbi: number; peakAzimuthDeg: number; peakElevationDeg: number; azimuthCutDbi: number[]; azimuthCutElevationDeg: number;
  elevationCutDbi: number[]; elevationCutAzimuthDeg: number; gridDbi: number[];
}

export interface PatternCuts { beams: BeamCuts[]; stepDeg: number; revision: number }
export interface Footprint { cellId: string; revision: number; outerRadiusM: number; beams: { gainDbi: number[] }[] }
export interface CoverageMap { area?: Area; width: number; height: number; sinrDb: number[]; bestCells: number[]; cellIds: string[] }

export interface NetworkFigures {
  totalBpsHz: number; edgeUserBpsHz: number; medianUserBpsHz: number; fairUserBpsHz: number; totalMbps: number; mbpsPerKm2: number;
}

export interface Throughput {
  cellCount: number; users: number; live?: NetworkFigures; passive?: NetworkFigures; passiveTiltDeg: number; readTime: string;
}

export interface Solution {
  beams: Beam[]; utilityBpsHz: number; fairUserBpsHz: number; solveSeconds: number; stopReason: string; sections: number[];
  ratesBpsHz: number[]; upperBoundBpsHz?: number; boundNote: string;
}

export interface PlanSummary {
  optimized: NetworkFigures; passive: NetworkFigures; alone: NetworkFigures; strongestBeam: NetworkFigures;
  passiveTiltDeg: number; warnings: string[];
}

export interface PlanJob {
  planId: string; title: string; state: string; progress: number; createTime: string; options?: { beamCount?: number };
  cellCount: number; hotspotCount: number; users: number; notes: string[]; summary?: PlanSummary; failure: string;
  rollout?: { changedCount: number; skippedCount: number; skipReasons: string[] };
}

export interface PlanInput { cells: Cell[]; hotspots: GroundHotspot[] }
export interface WorkDone { count: number; busySeconds: number }

export interface ServerStatus {
  name: string; state: string; host: string; version: string; startTime?: string; activeCells: number; solverThreads: number;
  queuedCellSolves: number; queuedBatchChunks: number; cellSolves?: WorkDone; batchChunks?: WorkDone; publishedRevisions: number;
  acceptedReports: number; skippedReports: Record<string, number>; memoryBytes: number; cpuSeconds: number;
}

export interface ClusterStatus { silos: ServerStatus[]; gateways: ServerStatus[]; store: string; readTime: string }
