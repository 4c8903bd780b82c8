// BACnet devices on loopback, whose frames are all coded by another maker's stack. Each line of JSON on standard input is a
// command, and gets one line in answer. Simulator.cs is the other end.
import { createSocket } from 'node:dgram';
import { EventEmitter, once } from 'node:events';
import { createInterface } from 'node:readline';
import bacnet from '@bacnet-js/client';
import apdu from '@bacnet-js/client/dist/lib/apdu.js';
import npdu from '@bacnet-js/client/dist/lib/npdu.js';

const { ApplicationTag: Tag, PropertyIdentifier: Property, ObjectType, ErrorClass, ErrorCode, PduType } = bacnet;
const WHOLE = bacnet.ASN1_ARRAY_ALL;
const ANY_DEVICE = 4194303;
const LINK_HEADER = 4;
const LOOPBACK_BROADCAST = '127.255.255.255';

/**
 * @typedef {{ type: number, instance: number }} ObjectId
 * @typedef {{ type: number, value: any }} Value
 * @typedef {{ id: ObjectId, name: string, value: number, units?: number, commandable: boolean, flags: number, most?: number,
 *   refusesWrites: boolean, slots: (number | null)[] }} Point
 * @typedef {{ instance: number, name: string, points: Point[], maxApdu: number, host: string, port: number, router?: number,
 *   broadcasts: boolean, answersWhoIs: boolean, multiple: string, showsArrays: boolean, revision: number,
 *   silent: boolean, delayMs: number, busy: boolean }} Settings
 */

/** @type {Map<number, Device>} */
const devices = new Map();
/** @type {string[]} Every datagram that came, in hexadecimal. */
const frames = [];
/** @type {Set<import('node:dgram').Socket>} */
const sockets = new Set();

class Refusal extends Error {
  /** @param {number} errorClass @param {number} errorCode */
  constructor(errorClass, errorCode) {
    super();
    this.value = { type: 'BacnetError', errorClass, errorCode };
  }
}

/** @param {Point} point */
const presentOf = point => point.slots.find(slot => slot !== null) ?? point.value;

/** @param {Point} point */
const tagOf = ({ id }) => id.type <= ObjectType.ANALOG_VALUE ? Tag.REAL
  : id.type <= ObjectType.BINARY_VALUE ? Tag.ENUMERATED : Tag.UNSIGNED_INTEGER;

/** A device, which is also its stack's transport, so that it can stand behind a router, be slow, and keep to its APDU. */
class Device extends EventEmitter {
  /** @type {{ point: string, value: number | null, priority: number, presents: Record<string, number> }[]} */
  writes = [];
  counts = { single: 0, multiple: 0, tooLong: 0, waiting: 0, mostWaiting: 0 };
  payload = 1 << 16;

  /** @param {Settings} settings @param {import('node:dgram').Socket} socket */
  constructor(settings, socket) {
    super();
    this.settings = settings;
    this.socket = socket;
    this.stack = new bacnet.default({ transport: this });
    this.stack.on('whoIs', request => this.announce(request));
    this.serve('readProperty', ({ header, invokeId, payload: { objectId, property } }) => {
      this.counts.single++;
      this.stack.readPropertyResponse(header.sender, invokeId, objectId, property, this.read(objectId, property));
    });
    this.serve('readPropertyMultiple', request => this.readMultiple(request));
    this.serve('writeProperty', ({ header, service, invokeId, payload: { objectId, value } }) => {
      this.write(this.point(objectId), value.value[0], value.priority);
      this.stack.simpleAckResponse(header.sender, service, invokeId);
    });
  }

  open() { /* The socket is open already. */ }

  getMaxPayload() { return this.payload; }

  /** @param {Buffer} buffer @param {number} length @param {string} [receiver] */
  send(buffer, length, receiver) {
    const network = npdu.decode(buffer, LINK_HEADER);
    const answer = buffer.subarray(LINK_HEADER + (network?.len ?? 0), length);
    const out = { buffer: Buffer.alloc(length + 16), offset: LINK_HEADER };
    const { router, instance, maxApdu, port } = this.settings;
    npdu.encode(out, 0, undefined, router ? { net: 2001, adr: [instance % 128] } : undefined);
    if (answer.length > maxApdu) {
      this.counts.tooLong++;
      apdu.encodeAbort(out, PduType.ABORT | 1, answer[1], bacnet.AbortReason.SEGMENTATION_NOT_SUPPORTED);
    } else {
      out.offset += answer.copy(out.buffer, out.offset);
    }

    out.buffer.set([buffer[0], buffer[1], out.offset >> 8, out.offset & 255]);
    const [host, toPort] = (receiver ?? `${LOOPBACK_BROADCAST}:${port}`).split(':');
    this.socket.send(out.buffer, 0, out.offset, Number(toPort), host);
  }

  /** @param {Buffer} datagram @param {import('node:dgram').RemoteInfo} from */
  hear(datagram, from) {
    const to = npdu.decode(datagram, LINK_HEADER)?.destination;
    const { router, instance, silent, delayMs } = this.settings;
    if (silent || !(to?.net === 0xffff || (router ? to?.net === 2001 && to.adr?.[0] === instance % 128 : !to))) return;

    const asks = Number(Boolean(datagram[LINK_HEADER + 1] & bacnet.NpduControlBit.EXPECTING_REPLY));
    this.counts.mostWaiting = Math.max(this.counts.mostWaiting, this.counts.waiting += asks);
    setTimeout(() => {
      this.counts.waiting -= asks;
      if (sockets.has(this.socket)) this.emit('message', datagram, `${from.address}:${from.port}`);
    }, delayMs);
  }

  /** @param {any} service @param {(request: any) => void} answer */
  serve(service, answer) {
    this.stack.on(service, (/** @type {any} */ request) => {
      try {
        if (this.settings.busy) throw new Refusal(ErrorClass.DEVICE, ErrorCode.DEVICE_BUSY);
        answer(request);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        const { errorClass, errorCode } = error.value;
        this.stack.errorResponse(request.header.sender, request.service, request.invokeId, errorClass, errorCode);
      }
    });
  }

  /** @param {any} request */
  announce({ header, payload: { lowLimit = 0, highLimit = ANY_DEVICE } }) {
    const { instance, answersWhoIs, broadcasts, maxApdu } = this.settings;
    if (!answersWhoIs || instance < lowLimit || instance > highLimit) return;
    const usual = this.payload;
    this.payload = maxApdu;
    this.stack.iAmResponse(broadcasts ? null : header.sender, instance, bacnet.Segmentation.NO_SEGMENTATION, 0);
    this.payload = usual;
  }

  /** @param {any} request */
  readMultiple({ header, invokeId, payload }) {
    this.counts.multiple++;
    if (this.settings.multiple === 'ignores') return;
    if (this.settings.multiple === 'errs') throw new Refusal(ErrorClass.SERVICES, ErrorCode.REJECT_UNRECOGNIZED_SERVICE);
    if (this.settings.multiple === 'rejects') {
      const reject = [0x81, 0x0a, 0, 9, 1, 0, PduType.REJECT, invokeId, bacnet.RejectReason.UNRECOGNIZED_SERVICE];
      return this.send(Buffer.from(reject), reject.length, header.sender.address);
    }

    /** @param {ObjectId} objectId @param {{ id: number, index: number }} property */
    const result = (objectId, property) => {
      try {
        return { property, value: this.read(objectId, property) };
      } catch (error) {
        if (!(error instanceof Refusal) || (this.settings.multiple === 'strict' && error.value.errorClass === ErrorClass.OBJECT))
          throw error;
        return { property, value: [error] };
      }
    };
    this.stack.readPropertyMultipleResponse(header.sender, invokeId, payload.properties.map((/** @type {any} */ asked) => (
      { objectId: asked.objectId, values: asked.properties.map((/** @type {any} */ one) => result(asked.objectId, one)) })));
  }

  /** @param {ObjectId} id */
  point(id) {
    const point = this.settings.points.find(one => one.id.type === id.type && one.id.instance === id.instance);
    if (!point) throw new Refusal(ErrorClass.OBJECT, ErrorCode.UNKNOWN_OBJECT);
    return point;
  }

  /** @param {ObjectId} id @param {{ id: number, index: number }} property @returns {any[]} */
  read(id, { id: property, index }) {
    const isOwn = id.type === ObjectType.DEVICE && [ANY_DEVICE, this.settings.instance].includes(id.instance);
    const [type, ...values] = (isOwn ? this.ownProperties() : this.propertiesOf(this.point(id)))[property] ?? [];
    if (type === undefined) throw new Refusal(ErrorClass.PROPERTY, ErrorCode.UNKNOWN_PROPERTY);
    if (index === 0) return [{ type: Tag.UNSIGNED_INTEGER, value: values.length }];
    return (index === WHOLE ? values : [values[index - 1]]).map(value => ({ type, value }));
  }

  /** @returns {Record<number, any[] | undefined>} Each as its tag, and then its values. */
  ownProperties() {
    const { instance, name, points, maxApdu, revision } = this.settings;
    const own = { type: ObjectType.DEVICE, instance };
    return {
      [Property.OBJECT_IDENTIFIER]: [Tag.OBJECTIDENTIFIER, own],
      [Property.OBJECT_NAME]: [Tag.CHARACTER_STRING, name],
      [Property.OBJECT_LIST]: [Tag.OBJECTIDENTIFIER, own, ...points.map(point => point.id)],
      [Property.MAX_APDU_LENGTH_ACCEPTED]: [Tag.UNSIGNED_INTEGER, maxApdu],
      [Property.PROTOCOL_REVISION]: [Tag.UNSIGNED_INTEGER, revision],
    };
  }

  /** @param {Point} point @returns {Record<number, any[] | undefined>} */
  propertiesOf(point) {
    const hasArray = point.commandable && this.settings.showsArrays;
    return {
      [Property.OBJECT_NAME]: [Tag.CHARACTER_STRING, point.name],
      [Property.PRESENT_VALUE]: [tagOf(point), presentOf(point)],
      [Property.STATUS_FLAGS]: [Tag.BIT_STRING, { bitsUsed: 4, value: [point.flags] }],
      [Property.UNITS]: point.units === undefined ? undefined : [Tag.ENUMERATED, point.units],
      [Property.PRIORITY_ARRAY]: hasArray ? [tagOf(point), ...point.slots] : undefined,
      [Property.RELINQUISH_DEFAULT]: hasArray ? [tagOf(point), point.value] : undefined,
    };
  }

  /** @param {Point} point @param {Value} written @param {number} priority */
  write(point, { type, value }, priority) {
    if (point.refusesWrites) throw new Refusal(ErrorClass.PROPERTY, ErrorCode.WRITE_ACCESS_DENIED);
    if (type === Tag.NULL ? !point.commandable && this.settings.revision < 21 : type !== tagOf(point))
      throw new Refusal(ErrorClass.PROPERTY, ErrorCode.INVALID_DATA_TYPE);

    const kept = type === Tag.NULL ? null : Math.min(value, point.most ?? Infinity);
    if (point.commandable) point.slots[priority - 1] = kept;
    else point.value = kept ?? point.value;
    const presents = Object.fromEntries(this.settings.points.map(one => [one.name, presentOf(one)]));
    this.writes.push({ point: point.name, value: kept, priority, presents });
  }
}

/** @param {string} host @param {number} port @param {() => Device[]} listeners */
async function bind(host, port, listeners) {
  const socket = createSocket({ type: 'udp4', reuseAddr: port !== 0 });
  socket.on('message', (datagram, from) => {
    if (![...devices.values()].some(({ settings }) => settings.host === from.address && settings.port === from.port))
      frames.push(datagram.toString('hex'));
    listeners().forEach(device => device.hear(datagram, from));
  });
  await once(socket.bind(port, host), 'listening');
  socket.setBroadcast(true);
  sockets.add(socket);
  return socket;
}

/** @param {number} instance */
const device = instance => /** @type {Device} */ (devices.get(instance));

/** @type {Record<string, (command: any) => unknown>} */
const commands = {
  /** @param {{ settings: Settings }} command */
  async add({ settings }) {
    const here = () => [...devices.values()]
      .filter(one => [one.settings.instance, one.settings.router].includes(settings.instance));
    const socket = settings.router ? device(settings.router).socket : await bind(settings.host, settings.port, here);
    ({ port: settings.port, address: settings.host } = socket.address());
    if (settings.broadcasts && !settings.router) await bind(LOOPBACK_BROADCAST, settings.port, here);
    devices.set(settings.instance, new Device(settings, socket));
    return settings.port;
  },
  change: ({ instance, point, changes }) => void Object.assign(
    device(instance).settings.points.find(one => one.name === point) ?? device(instance).settings, changes),
  command: ({ instance, point, priority, value }) => device(instance).settings.points
    .filter(one => one.name === point).forEach(one => device(instance).write(one, { type: tagOf(one), value }, priority)),
  restart: ({ instance }) => device(instance).settings.points.forEach(point => point.slots.fill(null)),
  state: ({ instance }) => {
    const { settings, writes, counts } = device(instance);
    return { ...counts, writes, slots: Object.fromEntries(settings.points.map(point => [point.name, point.slots])) };
  },
  frames: () => frames,
  clear() {
    sockets.forEach(socket => socket.close());
    sockets.clear();
    devices.clear();
    frames.length = 0;
  },
};

for await (const line of createInterface({ input: process.stdin })) {
  const command = JSON.parse(line);
  console.log(JSON.stringify(await commands[command.name](command) ?? null));
}
process.exit();
