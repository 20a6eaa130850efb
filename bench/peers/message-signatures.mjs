// Verifies fresh RFC 9421 requests with http-message-signatures, in the algorithm that its argument names.
// For each line of input, a number of milliseconds, it works that long and prints its requests a second.
// The library checks neither the digest nor the nonce, so it does less work than Countersign.
import { createHash, createSecretKey, generateKeyPairSync, randomBytes } from 'node:crypto';
import { createInterface } from 'node:readline';
import { createSigner, createVerifier, httpbis } from 'http-message-signatures';

const BATCH = 200;
const algorithm = process.argv[2];
const secret = createSecretKey(randomBytes(32));
const pair = algorithm === 'ed25519' ? generateKeyPairSync('ed25519') : { privateKey: secret, publicKey: secret };
const key = { id: 'node-0', algs: [algorithm], verify: createVerifier(pair.publicKey, algorithm) };
const verifying = { keyLookup: async () => key, maxAge: 60 };
const digest = `sha-256=:${createHash('sha256').update(randomBytes(200)).digest('base64')}:`;

const fresh = () => httpbis.signMessage({
  key: createSigner(pair.privateKey, algorithm, key.id),
  fields: ['@method', '@authority', '@path', '@query', 'content-digest'],
  params: ['created', 'keyid', 'alg', 'nonce'],
  paramValues: { nonce: randomBytes(16).toString('base64url') },
}, { method: 'POST', url: 'https://orders.example/v1/orders?page=2', headers: { 'content-digest': digest } });

for await (const millis of createInterface({ input: process.stdin })) {
  let [count, spent] = [0, 0];
  for (const end = performance.now() + Number(millis); performance.now() < end; count += BATCH) {
    const requests = await Promise.all(Array.from({ length: BATCH }, fresh));
    const start = performance.now();
    for (const request of requests) {
      if (!await httpbis.verifyMessage(verifying, request)) throw new Error('The peer refused a good request');
    }
    spent += performance.now() - start;
  }
  console.log(count / spent * 1000);
}
