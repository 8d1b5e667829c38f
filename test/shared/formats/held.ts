/** Small files in the forms that utilities hold. */
import { readFileSync } from 'node:fs';
import { workbookOf } from '../../../shared/formats/book/xlsx-write.ts';
import { readCase } from '../../../shared/formats/read-case.ts';
import { zipOf } from './other-tools.ts';
import { fileOf } from './samples.ts';

export const TYPED = readFileSync(new URL('fixtures/typed.xlsx', import.meta.url));

/** Rows by sheet. */
export const bookOf = async (sheets, name = 'case.xlsx') =>
  fileOf(await workbookOf(Object.entries(sheets).map(([sheet, rows]) => ({ name: sheet, rows }))), name);

/** Three buses, with a line, a transformer and a DC line. `transformer` replaces that record. */
export function raw(version, transformer = "2,3,0,'T',1,1,1,0,0,2,'',1\n0,0.2,100\n1.25,0,10,70,0,80\n1,0") {
  const [isOld, isNew] = [version === 30, version >= 34];
  const bus = (number, kv, area, shuntMw) =>
    `${number},'O'B/${number}, x',${kv},1,${isOld ? `${shuntMw},0,` : ''}${area},1`;
  const sections = [
    ...(version === 35 ? ['GENERAL, THRSHZ=0.0001'] : []),
    [bus(1, 400, 1, 0), bus(2, 400, 1, 0), bus(3, 100, 2, 2)].join('\n'),
    "3,'1',1,2,1,60,9,5,0,3\n3,'2',0,2,1,999",
    ...(isOld ? [] : ["3,'1',1,2,30"]),
    `1,'A ',50,0,0,0,1,0,${version === 35 ? '0,' : ''}100,0,1,0,0,1,1,100,120,10`,
    isNew ? `1,-2,'1',0.01,0.1,0,'name',90,0,110${',0'.repeat(13)},1` : "1 -2 '1' 0.01 0.1 0 90 0 110 0 0 0 0 1",
    ...(isNew ? [''] : []),
    transformer,
    '',
    "'DC',2,5,100,200\n1,2\n3,2",
  ];
  const header = isOld ? '0, 100.0 / PSS/E-30.3' : `${isNew ? '@!IC,SBASE,REV\n' : ''}0, 100.0, ${version}, 0, 1, 50`;
  return `${header}\nA title\n\n${sections.map((records) => `${records}\n0 / end\n`).join('')}Q\n`;
}

export const readRaw = (text, units = 'unit,cost\n1_A,20') =>
  readCase(fileOf(text, 'grid.raw'), { units: fileOf(units, 'units.csv') });

/** By path: a data set laid out as RTS-GMLC is. */
export const dataSet = () => ({
  'SourceData/bus.csv': 'Bus ID,Bus Name,MW Load,Area\n1,Ash,10,1\n2,Elm,30,1',
  'SourceData/branch.csv': 'UID,From Bus,To Bus,X,Cont Rating,STE Rating,Tr Ratio\nA1,1,2,0.1,200,0,1.25',
  'SourceData/gen.csv': [
    'GEN UID,Bus ID,Unit Type,Fuel,PMax MW,PMin MW,Min Down Time Hr,Min Up Time Hr,Ramp Rate MW/Min,Start Time Cold Hr,Start Time Hot Hr,Start Heat Cold MBTU,Start Heat Hot MBTU,Non Fuel Start Cost $,Fuel Price $/MMBTU,Output_pct_0,Output_pct_1,Output_pct_2,HR_avg_0,HR_incr_1',
    'steam,1,STEAM,Coal,200,50,2,3,2,8,1,300,100,7,2,0.25,1,NA,12000,8000',
    'wind,2,WIND,Wind,50,0',
  ].join('\n'),
  'SourceData/simulation_objects.csv': 'Simulation_Parameters,DAY_AHEAD,REAL_TIME\nPeriod_Resolution,3600,300',
  'SourceData/timeseries_pointers.csv': [
    'Simulation,Category,Object,Parameter,Data File',
    'DAY_AHEAD,Area,1,MW Load,../timeseries_data_files/LOAD/both.csv',
    'DAY_AHEAD,Generator,wind,PMax MW,..\\timeseries_data_files\\Load\\both.csv',
    'DAY_AHEAD,Reserve,Spin_Up_R1,Requirement,by_day.csv',
    'REAL_TIME,Area,1,MW Load,absent.csv',
  ].join('\n'),
  'SourceData/by_day.csv': 'Year,Month,Day,1,2,23,24\n2020,2,28,0,0,4,5\n2020,2,29,6,7,0,0',
  'timeseries_data_files/Load/both.csv':
    'Year,Month,Day,Period,1,wind\n2020,2,28,23,80,1\n2020,2,28,24,100,2\n2020,2,29,1,120,3\n2020,2,29,2,160,4',
});

export const readDataSet = (changed = {}, extras = { start: '2020-02-29T00:00', hours: 2 }) =>
  readCase(fileOf(zipOf({ ...dataSet(), ...changed }, '', 0), 'net.zip'), extras);
