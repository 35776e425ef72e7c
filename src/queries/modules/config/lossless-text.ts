// Options hold text, and config files hold bytes. A byte that is no UTF-8 travels as a lone surrogate, and comes back.
import { fromBytes, toBytes } from "../../../ir/names.ts";

const FIRST_SURROGATE = 0xdc00;
const CHARACTER = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

const escaped = (bytes: string): string =>
  String.fromCharCode(...[...bytes].map((byte) => FIRST_SURROGATE + byte.charCodeAt(0)));

export const decodeLosslessly = (bytes: string): string =>
  bytes.replace(CHARACTER, (each) => (toBytes(fromBytes(each)) === each ? fromBytes(each) : escaped(each)));

export const encodeLosslessly = (text: string): string =>
  text.replace(/([\udc80-\udcff])|[^\0-\x7f]/gu, (each, byte?: string) =>
    byte ? String.fromCharCode(byte.charCodeAt(0) - FIRST_SURROGATE) : toBytes(each),
  );
