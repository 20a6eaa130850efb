// Usage: node peer.mjs sign|verify FILE. The file holds {node, algorithm, key, fields, messages}; see InteropIT.
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createSigner, createVerifier, httpbis } from 'http-message-signatures';

const [action, file] = process.argv.slice(2);
const { node, algorithm, key, fields, messages } = JSON.parse(readFileSync(file, 'utf8'));

async function sign(message) {
  const signed = await httpbis.signMessage({
    key: createSigner(key, algorithm, node),
    fields,
    params: ['keyid', 'alg', 'created', 'expires', 'nonce'],
    paramValues: { nonce: randomUUID() },
  }, message);
  return signed.headers;
}

function verify(message) {
  return httpbis.verifyMessage({
    keyLookup: async ({ keyid }) => keyid === node ? { algs: [algorithm], verify: createVerifier(key, algorithm) } : null,
    requiredFields: fields,
    requiredParams: ['created', 'keyid', 'nonce'],
  }, message);
}

console.log(JSON.stringify(await Promise.all(messages.map(action === 'sign' ? sign : verify))));
