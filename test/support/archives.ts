/** Small archives, with names that no archiver would write. */
import { gzipSync } from 'node:zlib';
import { Header } from 'tar';

/** A member is its text, or the fields of its header. A list of pairs may repeat a name. */
export function tarOf(members) {
  const blocks = (Array.isArray(members) ? members : Object.entries(members)).flatMap(([path, member]) => {
    const { text = '', ...fields } = typeof member === 'string' ? { text: member } : member;
    const header = Buffer.alloc(512);
    new Header({ path, type: 'File', mode: 0o644, size: text.length, mtime: new Date(0), ...fields }).encode(header);
    return [header, Buffer.from(text.padEnd(Math.ceil(text.length / 512) * 512, '\0'))];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

function record(signature, size, numbers) {
  const bytes = Buffer.alloc(size);
  bytes.write(signature, 'latin1');
  for (const [offset, value] of Object.entries(numbers)) bytes.writeUInt32LE(value, Number(offset));
  return bytes;
}

/** Its members are stored without compression. */
export function zipOf(members) {
  let body = Buffer.alloc(0);
  let index = Buffer.alloc(0);
  for (const [path, text] of Object.entries(members)) {
    const [name, data] = [Buffer.from(path), Buffer.from(text)];
    const crc = gzipSync(data).subarray(-8).readUInt32LE();
    const listed = record('PK\x01\x02', 46, {
      16: crc,
      20: data.length,
      24: data.length,
      28: name.length,
      42: body.length,
    });
    index = Buffer.concat([index, listed, name]);
    const local = record('PK\x03\x04', 30, { 14: crc, 18: data.length, 22: data.length, 26: name.length });
    body = Buffer.concat([body, local, name, data]);
  }
  const counts = Object.keys(members).length * 0x10001;
  return Buffer.concat([body, index, record('PK\x05\x06', 22, { 8: counts, 12: index.length, 16: body.length })]);
}
