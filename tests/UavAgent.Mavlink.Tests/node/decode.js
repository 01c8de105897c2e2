// Decodes MAVLink from standard input with node-mavlink, and prints a line of JSON for each frame.
// Usage: node decode.js [PASSPHRASE]
const mavlink = require('node-mavlink');

const registry = Object.assign({}, ...['minimal', 'standard', 'common', 'ardupilotmega'].map(name => mavlink[name].REGISTRY));
const key = process.argv[2] && mavlink.MavLinkPacketSignature.key(process.argv[2]);

process.stdin.pipe(new mavlink.MavLinkPacketSplitter()).pipe(new mavlink.MavLinkPacketParser()).on('data', packet => {
  const type = registry[packet.header.msgid];
  const data = packet.protocol.data(packet.payload, type);
  const frame = {
    name: type.MSG_NAME,
    sender: `${packet.header.sysid}/${packet.header.compid}`,
    signatureMatches: Boolean(key && packet.signature?.matches(key)),
    fields: Object.fromEntries(type.FIELDS.map(field => [field.source, data[field.name]])),
  };
  console.log(JSON.stringify(frame, (_, value) => typeof value === 'bigint' ? Number(value) : value));
});
