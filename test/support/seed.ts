import fc from 'fast-check';

fc.configureGlobal({ seed: Number(process.env.PITWALL_SEED ?? 1) });
